-- L equals R, so `Same L R` is Int. The two calls `Kd (f a)` are one term under binders of different kinds.
type family Kd a
type instance Kd (f (a :: Type)) = Int
type instance Kd (f (a :: Bool)) = Char
type family Same a b where
  Same a a = Int
  Same a b = Bool
type L = (forall (f :: Type -> Type) a. Kd (f a)) -> (forall (f :: Bool -> Type) a. Kd (f a))
type R = (forall (f :: Type -> Type) (a :: Type). Int) -> (forall (f :: Bool -> Type) (a :: Bool). Char)

problem equal
  [W] L ~ R
  expect solved
problem false
  [W] Same L R ~ Bool
  expect unsolved
problem true
  [W] Same L R ~ Int
  expect solved
