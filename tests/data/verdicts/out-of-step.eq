-- GHC 9.0.2 accepts the first. The other two follow from their Givens by transitivity.

data Map k v = Map k v
type role Map nominal representational
data Tag a = Tag
data Box f a = Box (f a)
data G a where
  GInt :: G Int
  GAny :: a -> G a
newtype Age = Age Int
newtype Id a = Id a
newtype List a = List [a]
newtype App f a = App (f a)
newtype Konst a b = Konst a
newtype Fn a b = Fn (a -> b)
newtype Fix f = In (f (Fix f))
newtype Stream a = Stream (a, Stream a)
newtype Wrap a = Wrap (F a)
type family F a
type instance F Int = Bool
type instance F Age = Char
type instance F [a] = Maybe (F a)
type instance F (a, b) = (F b, a)
type family H a b
type instance H a a = a
type family Same a b where
  Same a a = Bool
  Same a b = Char
type family Inj a = r | r -> a
type instance Inj Int = Bool
type instance Inj [a] = [Inj a]

problem improvement-picks-the-wrong-twin
  [G/N] d ~ Maybe b
  [G/R] G (Inj e) ~ G (Inj b)
  [W/R] Konst (F d) (f (Inj e)) ~ Konst (F (Maybe b)) (f Age)
  [W/R] Konst (g (Inj (Maybe ?x))) ?x ~ g (Inj d)
  [W/N] Inj ?x ~ Inj b
  expect solved

problem givens-under-an-endless-newtype
  [G/R] f d ~ Fix f
  [G/R] b ~ f (f b)
  [G/R] List e ~ [e]
  [G/R] b ~ Id a
  [G/R] f ~ Id
  [W/R] Id a ~ f (f b)
  expect solved

problem givens-that-unroll
  [G/R] g e ~ Fix g
  [G/R] f (f a) ~ d
  [G/R] d ~ a
  [G/R] Fix f ~ d
  [G/N] f c ~ [c]
  [W/R] d ~ Fix f
  expect solved
