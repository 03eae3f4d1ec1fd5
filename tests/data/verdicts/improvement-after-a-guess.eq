-- GHC 9.0.2, 9.6.6 and 9.10.3 accept each.
data family D a
type family I a = r | r -> a
type instance I Int = Bool

problem by-an-equation
  [W/R] D Bool ~ D (I ?y)
  expect solved

problem by-a-call
  [W/R] D (I a) ~ D (I ?y)
  expect solved

problem by-a-given
  [G/N] I a ~ b
  [W/R] D (I ?y) ~ D b
  expect solved
