-- GHC 9.0.2, 9.6.6 and 9.10.3 accept each. Promoting `?y` would keep it from `b`.
type family C a
type instance C [x] = Int
newtype P a = P Int
type family F a
type instance F Int = Bool
type family D a b
type instance D [a] b = Maybe b
type family I a = r | r -> a
type instance I [x] = Maybe x
type family J a = r | r -> a
type instance J Int = Int
type instance J [a] = P a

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

problem before-any-guess
  implication b ?z where
    [W] ?r ~ [F ?z]
    [W] D ?r ?z ~ Maybe Int
    implication c where
      [W/R] J ?r ~ Int
  expect solved

problem after-injectivity
  implication b ?y where
    [W] I ?y ~ Maybe b
    [W] ?r ~ C ?y
  expect solved

problem after-another-block
  implication b ?y where
    implication c ?z where
      [W] ?y ~ [(b, C ?z)]
      [W] ?z ~ [c]
      [W] ?r ~ C ?y
  expect solved

problem after-another-fill
  implication b ?y ?z where
    [W] ?r ~ C ?y
    [W] ?s ~ [C ?z]
    [W] ?z ~ [b]
    [W] D ?s ?y ~ Maybe [b]
  expect solved

problem in-the-end
  implication b ?y where
    [W] ?r ~ [C ?y]
  expect solved
