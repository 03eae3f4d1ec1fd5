-- Problems that only a Derived can solve, by saying what a flexible variable is.

data Key a = Key
type role Key nominal
type family F a
type instance F Bool = Int

-- Solution 2 drops d, whose decomposition would fill ?x.
problem representational-derived
  [D/R] d : Key ?x ~ Key Bool
  [W/N] w : F ?x ~ Int
  expect solved under naive, solution1, solution3, no-derived-rewrite, wanted-rewrite
  expect stuck under solution2

-- One Derived must rewrite the other.
problem derived-rewrites-derived
  [D/N] d1 : F a ~ Key Bool
  [D/R] d2 : F a ~ Key ?x
  [W/N] w : F ?x ~ Int
  expect solved under naive, solution1, solution3
  expect stuck under solution2, no-derived-rewrite, wanted-rewrite
