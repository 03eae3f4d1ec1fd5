-- The Givens match on a hidden kind, through a family. The Wanteds would make Int equal to Char.
newtype Flag = Flag Bool
data Box (b :: Bool) = Box
type family Kd a
type family Ap (f :: k -> Type) (a :: k) :: Type where
  Ap f a = f a
[G] forall (f :: Flag -> Type) a. (Kd (Ap f a) ~ Int)
[G] forall (f :: Bool -> Type) a. (Kd (Ap f a) ~ Char)
[W] (?x :: Flag) ~~ 'True
[W] (?g :: Flag -> Type) ~~ Box
implication where
  [W] Kd (Ap ?g ?x) ~ Int
implication where
  [W] Kd (Ap ?g ?x) ~ Kd (Box 'True)
implication where
  [W] Kd (Box 'True) ~ Char
expect unsolved
