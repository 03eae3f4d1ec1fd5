-- N has kind Type -> Type and T has kind forall k. Type, so N's axiom has no eta-reduced form.
type T :: forall k. Type
data T = T
newtype N k = N (T @k)
type family IsFun a where
  IsFun (a -> b) = Int
  IsFun a = Char

problem kinds       -- f = N and k = Type -> Type meet the Given, and then IsFun k is Int
  [G/R] (f :: k) ~~ N
  [W] IsFun k ~ Char
  expect unsolved
problem given -- f = N meets the Given
  [G/R] f ~ N
  [W/R] f Int ~ N Int
  expect solved
problem wanted    -- ?f := N solves it
  [W/R] N ~ ?f
  expect stuck
