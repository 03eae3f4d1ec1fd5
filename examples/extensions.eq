-- Each problem is named for an extension, and is solved only while that is on.

newtype Age = Age Int
newtype Id a = Id a
newtype Konst a b = Konst a
newtype Fix f = In (f (Fix f))
newtype Nest a = Nest (a, Nest [a])
type family Pairs a
type instance Pairs (a, b) = (Pairs a, Pairs b)
type family Loop a where
  Loop a = Loop [a]
type family If c a b where
  If 'True a b = a
  If 'False a b = b
type family Wire a = r | r -> a
type family Same a b where
  Same a a = 'True
  Same a b = 'False

problem links
  [G/R] f a ~ Maybe
  [W/R] f a Age ~ Maybe Int
  expect solved

problem transitivity
  [G/R] f d ~ Fix f
  [G/R] b ~ f (f b)
  [G/R] b ~ Id a
  [G/R] f ~ Id
  [W/R] Id a ~ f (f b)
  expect solved

problem unfolding
  [G/N] a ~ Pairs (a, Int)
  [W/N] Pairs a ~ (Pairs (Pairs a), Pairs (Pairs Int))
  expect solved

problem instances
  [G] forall x. Coercible (f x) (g x)
  [G] forall x. Coercible (h x) (g x)
  [W/R] [f Int] ~ [h Int]
  expect solved

-- Only a strategy in which Wanteds rewrite needs this one.
problem retries
  [D/R] a ~ Int
  [W/R] a ~ Id a
  expect solved

problem repeats
  [W/R] Nest Age ~ Nest Int
  expect solved

problem saturation
  [G/R] (Konst a :: Type -> Type) ~ Konst b
  [W/R] a ~ b
  expect solved

problem conditionals
  [W/N] If (Same Int Bool) (Loop Int) Char ~ Char
  expect solved

problem guesses
  [W/R] Wire ?x ~ Wire a
  expect solved
