-- Solved, with ?x := Int. GHC 9.6.6 and 9.10.3 accept it.
newtype Flag = Flag Bool
type family Inj a = r | r -> a
type instance Inj Int = Bool

[W/R] Inj ?x ~ Flag
expect solved
