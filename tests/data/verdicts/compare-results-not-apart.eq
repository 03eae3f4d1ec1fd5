-- Results that differ as written may still be equal, so they give no inversion or cancellation.
type family Id a where Id a = a
type family (a :: Nat) + (b :: Nat) :: Nat
type primitive (+) add
type family Ne (a :: Nat) (b :: Nat) :: Type
type primitive Ne compare [Int] [Bool] [Int]
type family Le (a :: Nat) (b :: Nat) :: Type
type primitive Le compare [Id Int] [Int] [Char]

problem cancel
  [W] Ne ?a ?b ~ [?x]
  [W] Ne ?b ?a ~ [?x]
  implication where
    [W] '(?a, ?b) ~ '(1, 2)
  expect solved
problem invert
  [W] Le ?a 2 ~ [Int]
  [W] ?a + 1 ~ 2
  expect solved
