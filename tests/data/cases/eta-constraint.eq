-- The instance has no eta-reduced form, since `(=>) c` takes a type and not a constraint.
data family D (a :: Constraint) :: Constraint
newtype instance D a = D (Eq Int => a)

problem satisfiable
  [G/R] f ~ D
  [W] Int ~ Int
  expect solved
