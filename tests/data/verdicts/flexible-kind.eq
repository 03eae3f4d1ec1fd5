-- At either kind role, ?k becomes Type.
problem of-a-variable
  [W] (?y :: ?k) ~~ Int
  expect solved

problem of-the-other-side
  [W] ?k ~~ (?t :: ?k)
  expect solved
