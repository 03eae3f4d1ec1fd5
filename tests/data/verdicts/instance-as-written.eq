-- Each Wanted is an instance of its Given, and GHC 9.0.2 and 9.6.6 accept it.
newtype Age = Age Int
newtype Cont a = Cont (forall r. (a -> r) -> r)
data family D a
data Set a = Set [a]
type role Set nominal

problem unwraps-to-a-forall
  [G] forall x y. Coercible x y => Coercible (Cont (D x)) (Cont (D y))
  [W/R] Cont (D Age) ~ Cont (D Int)
  expect solved

problem its-parts-clash
  [G] forall a b. Coercible a b => Coercible (Set a) (Set b)
  [W/R] Set Age ~ Set Int
  expect solved
