-- A call on the right of an equation must not be taken to match anything.
type family G a = r | r -> a
type instance G Int = Word
type instance G Bool = Char
type family P a = r | r -> a
type instance P Int = [G Int]
type instance P Bool = [G Bool]
type family H a = r | r -> a
type family Q a = r | r -> a
type instance Q (Maybe a) = [H [a]]
type instance Q Int = [H Int]
type family O a = r | r -> a
type instance O Int = Double
type family S a = r | r -> a
type instance S Int = [O Int]
type family R a = r | r -> a
type instance R [a] = (a, H a)
type family I a = r | r -> a
type instance I [a] = [H a]
type family K a
type family U (a :: k) = (r :: k) | r -> a k
type instance U a = a
type family L (a :: Nat) = (r :: Nat) | r -> a
type instance L 0 = 99
type primitive L log2
type family (a :: Nat) + (b :: Nat) :: Nat
type primitive (+) add

problem calls-that-reduce
  P ?x ~ [Char]
  expect solved

problem calls-that-stay
  Q ?x ~ [H Int]
  expect solved

problem an-operation-is-not-injective-by-a-claim
  L ?x ~ L ?y
  '(?x + 1, ?y + 1) ~ '(6, 5)
  expect solved

problem an-instance-that-is-not-declared
  [G] S Bool ~ [Char]
  [W] S ?x ~ [Char]
  expect solved

problem a-variable-that-occurs-twice
  [G] R Bool ~ (Int, Char)
  [W] R ?x ~ (Int, Char)
  expect solved

problem a-part-of-a-cyclic-call
  [W] I (K a) ~ [Int]
  [W] K a ~ [K a]
  expect stuck

problem injective-in-a-kind
  U Int ~ Int
  expect solved

problem a-given-with-the-result-of-an-equation
  [G] I Int ~ [Bool]
  [W] I ?x ~ [Bool]
  expect solved
