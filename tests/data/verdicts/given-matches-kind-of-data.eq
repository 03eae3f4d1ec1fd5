-- The Givens match on a hidden kind. The first and the last Wanted would make Int coercible to Char.
newtype Flag = Flag Bool
data Box (b :: Bool) = Box
type family Id a where
  Id a = a
data family D a
[G/R] forall (f :: Flag -> Type) a. (D (f a) ~ Int)
[G/R] forall (f :: Bool -> Type) a. (D (f a) ~ Char)
[W/R] D (?g ?x) ~ Int
[W] (?x :: Flag) ~~ 'True
[W] (?g :: Flag -> Type) ~~ Box
[W/R] D (Id (?g ?x)) ~ Char
expect unsolved
