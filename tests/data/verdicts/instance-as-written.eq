-- Each has a quantified Given, and GHC 9.0.2 and 9.6.6 accept it.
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

problem by-way-of-a-variable
  [G] forall a b. Coercible a b => Coercible (Set a) (Set b)
  [W/N] ?x ~ Age
  [W/R] Set ?x ~ Set Int
  expect solved

problem a-premise-decides-a-binder
  [G] forall x y. (y ~ [x]) => Coercible (f x) (g x)
  [W/R] f Int ~ g Int
  expect solved

problem no-outer-variable
  implication m where
    [G] forall x y. Coercible x y => Coercible (m x) (m y)
    [W/N] ?r ~ Int
  expect solved

problem the-given-is-rewritten
  [G] forall x y. Coercible x y => Coercible (f x) (f y)
  [G/N] f ~ Set
  [W/R] Set Age ~ Set Int
  expect solved

problem decomposing-fills
  [G] forall x y. Coercible x y => Coercible (D x) (D y)
  [W/R] [D ?x] ~ [D Int]
  expect solved
