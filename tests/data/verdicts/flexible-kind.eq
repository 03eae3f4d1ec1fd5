-- At either kind role, ?k becomes Type.
problem of-a-variable
  [W] (?y :: ?k) ~~ Int
  expect solved

problem of-the-other-side
  [W] ?k ~~ (?t :: ?k)
  expect solved

problem beside-a-flexible-given
  [G] ?u ~ v
  [W] (?x :: ?j) ~~ 'True
  expect solved
