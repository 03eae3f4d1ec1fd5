-- The kind of ?z is Bool, so `b` does not escape. GHC 9.0.2, 9.6.6 and 9.10.3 accept each.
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
