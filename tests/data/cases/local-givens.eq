-- One value of ?r would solve both blocks, so the failure of another is no contradiction.
type family G a
data Key a = Key
type role Key nominal
newtype N = N (Key (G Int))
data family D a

problem call  -- ?r := G Int
  implication where
    [G] G Int ~ Bool
    [W] ?r ~ G Int
  implication where
    [G] G Int ~ Char
    [W] ?r ~ G Int
  expect stuck

problem own-flexible-variable  -- ?r := a
  implication ?y where
    [G] ?y ~ Int
    [W] ?r ~ Int
    [W] [?y] ~ [a]
  implication ?y where
    [G] ?y ~ Bool
    [W] ?r ~ Bool
    [W] [?y] ~ [a]
  expect stuck

problem call-in-a-newtype  -- ?r := G Int
  implication where
    [G] N ~R Key Bool
    [W] ?r ~ Bool
  implication where
    [G] N ~R Key Char
    [W] ?r ~ Char
  expect stuck

problem premise-of-an-outer-given  -- ?r := a
  [G] forall y. Coercible (D Int) (Key y) => (a ~ y)
  implication where
    [G] D Int ~R Key Bool
    [W] ?r ~ Bool
  implication where
    [G] D Int ~R Key Char
    [W] ?r ~ Char
  expect stuck
