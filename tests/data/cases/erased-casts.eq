-- Rewriting erases casts, so these pass through types that are well kinded only under their Givens.
type family Id a where
  Id a = a
type family Open a
type family Second a b where
  Second Int b = [b]
type family K a :: Type
type instance K Int = Bool
type family Kd a
type instance Kd (f (a :: Type)) = Int
type instance Kd (f (a :: Bool)) = Char
data T (a :: K Int)

problem in-a-value
  [G] k ~ Type
  [G] c ~ Int
  [W] ?x ~ Second c (Proxy (a :: k))
  [W] [?x] ~ [[Proxy a]]
  expect solved

problem in-a-value-that-a-given-mentions
  [G] k ~ Type
  [G] c ~ Int
  [G] d ~ Maybe ?x
  [W] ?x ~ Second c (Proxy (a :: k))
  [W] d ~ Maybe [Proxy a]
  expect solved

problem in-a-named-call
  [G] k ~ Type
  [G] b ~ [Open (Proxy (a :: k))]
  [G] Open (Proxy a) ~ (c, Int)
  [W] b ~ [(c, Int)]
  expect solved

problem in-an-instance
  [G] k ~ Type
  [G] forall x. (Open [x] ~ x)
  [W] Maybe (Open [Proxy (a :: k)]) ~ Maybe (Proxy a)
  expect solved

problem a-family-in-a-kind
  [W] ?x ~ T 'True
  [W] T (?y :: K Int) ~ ?x
  expect solved

problem a-kind-that-is-filled-later
  [W] Kd ((?f :: ?k -> Type) (?x :: ?k)) ~ Char
  [W] Proxy ?k ~ Proxy Bool
  expect solved

problem kinds-are-nominal-beside-a-kind-matching-family
  [G] (x :: j) ~~ (y :: Bool)
  [W] j ~ Bool
  [W] Kd (f y) ~ Char
  expect solved

problem a-rigid-variable-in-its-own-kind
  [W] ?k ~ f (x :: ?k)
  expect unsolved

problem the-kind-of-a-constructor-is-rewritten
  [W] Kd (T 'True) ~ Char
  expect solved

problem a-later-given-decides-a-kind
  [G] Kd (f (x :: k)) ~ c
  [G] k ~ Bool
  [W] c ~ Char
  expect solved
