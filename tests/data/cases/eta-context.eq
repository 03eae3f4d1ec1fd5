-- `N r` has kind `TYPE r -> Type` and `(=>) C` has kind `Type -> Type`, so N's axiom has no eta-reduced form.
explicit kinds
data 'IntRep :: RuntimeRep
data Int :: Type
data C :: Constraint
newtype N (r :: RuntimeRep) (a :: TYPE r) = N (C => a)

problem from-a-true-given
  implication (r :: RuntimeRep) (f :: TYPE r -> Type) where
    [G/R] f ~ N r
    [W] r ~ 'LiftedRep
  expect unsolved
problem kinds-differ
  [W/R] N 'IntRep ~~ N 'LiftedRep
  expect unsolved
