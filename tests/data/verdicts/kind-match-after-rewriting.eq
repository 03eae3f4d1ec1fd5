-- An equation matches on a kind once that is rewritten. GHC 9.0.2 accepts each.
type family K a :: Type
type instance K Int = Bool
type family Id (a :: k) :: k where Id a = a
type family Kd a
type instance Kd (f (a :: Type)) = Int
type instance Kd (f (a :: Bool)) = Char
type family Arg (a :: Type) :: Type where Arg (f a) = Proxy a
data family D a
newtype instance D (f (a :: Bool)) = D Char

problem no-given
  [W] Kd (Proxy (x :: K Int)) ~ Char
  expect solved
problem no-given-any-kind
  [W] Arg (Id (Proxy (a :: K Int))) ~ Proxy a
  expect solved
problem given-kind
  [G] k ~ Bool
  [W] Kd (Proxy (x :: k)) ~ Char
  expect solved
problem two-kind-variables
  [G] k ~ j
  [W] Arg (Id (Proxy (a :: k))) ~ Proxy a
  expect solved
problem irrelevant-given
  [G] (b :: Type) ~~ (a :: k)
  [W] Kd (Id (Maybe b)) ~ Int
  expect solved
problem data-family
  [G] k ~ Bool
  [W/R] D (Proxy (x :: k)) ~ Char
  expect solved
