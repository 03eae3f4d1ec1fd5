-- A family discards `b`, so it does not escape. GHC 9.0.2, 9.6.6 and 9.10.3 accept each.
type family Const a b where Const a b = a

problem unfilled
  implication b ?z where
    [W] ?r ~ Proxy (?z :: Const Bool b)
  expect solved

problem filled-with-a-cast
  implication b ?z where
    [W] ?r ~ Proxy (?z :: Const Bool b)
    [W] ?z ~~ 'True
  expect solved

type family F a
type instance F [a] = Int
type family C a b
type instance C Int b = Int

problem discarded-by-a-call
  implication b ?y ?z where
    [W] ?r ~ [C ?y ?z]
    [W] ?y ~ F ?r
    [W] ?z ~ b
  expect solved
