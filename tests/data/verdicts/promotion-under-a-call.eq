-- GHC 9.0.2, 9.6.6 and 9.10.3 accept each. Promoting `?y` would keep it from `b`.
type family C a
type instance C [x] = Int

problem reduces-at-once
  implication b ?y where
    [W] ?r ~ [C [?y]]
    [W] ?y ~ b
  expect solved

problem reduces-later
  implication b ?y where
    [W] ?r ~ C ?y
    [W] ?y ~ [b]
  expect solved
