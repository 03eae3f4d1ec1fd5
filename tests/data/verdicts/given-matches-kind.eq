-- The Givens match on a hidden kind, as an equation can. The first and the last Wanted contradict each other.
newtype Flag = Flag Bool
data Box (b :: Bool) = Box
type family Id a where
  Id a = a
type family Kd a
[G] forall (f :: Flag -> Type) a. (Kd (f a) ~ Int)
[G] forall (f :: Bool -> Type) a. (Kd (f a) ~ Char)
[W] Kd (?g ?x) ~ Int
[W] (?x :: Flag) ~~ 'True
[W] (?g :: Flag -> Type) ~~ Box
[W] Kd (Id (?g ?x)) ~ Char
expect unsolved
