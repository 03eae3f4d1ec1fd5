-- Corners of the solver. Each expectation is reasoned from the rules.

newtype Age = MkAge Int
newtype Id a = Id a
newtype Konst a b = Konst a
newtype Nest a = Nest (a, Nest [a])
newtype Empty a = Empty [Empty [a]]
newtype Poly a = Poly (forall b. Show b => b -> a)
newtype Constrained a = Constrained (Show a => Int)
type family F a
type family Inj a = r | r -> a
type family Kind (a :: k) :: Type where
  Kind (a :: Type) = Int
  Kind (a :: Type -> Type) = Bool
type family Length xs where
  Length '[] = 'Z
  Length (x ': xs) = 'S (Length xs)
data Peano = Z | S Peano
data family Vector a
newtype instance Vector Int = Ints [Int]

problem links-do-not-evict-each-other-for-ever
  [W/R] [?x] ~ ?x
  [D/R] ([[?x]], [?x]) ~ (?x, ?x)
  expect stuck

problem growing-newtype-with-a-phantom-parameter
  [W/R] Empty [Int] ~ Empty Int
  [W/R] Empty Int ~ Empty [Int]
  expect solved

problem growing-newtype
  [W/R] Nest Age ~ Nest Int
  expect solved

problem wanted-fills-before-derived
  [D/N] c ~ ?x
  [W/N] ?x ~ Int
  expect solved

problem a-derived-does-not-spoil-a-wanted
  [D/R] a ~ Int
  [W/R] a ~ Id a
  expect solved

problem unsaturated-given
  [G/R] (Konst a :: Type -> Type) ~ Konst b
  [W/R] a ~ b
  expect solved

problem late-injective-given
  [W/N] Inj ?x ~ Inj a
  expect solved

problem under-forall
  [W/R] Poly Age ~ (forall c. Show c => c -> Int)
  expect solved

problem class-arguments-are-nominal
  [W/R] Constrained Age ~ Constrained Int
  expect insoluble

problem bound-variables-differ
  [W/N] (forall a b. a -> b) ~ (forall a b. b -> a)
  expect stuck

problem bound-variable-does-not-escape
  [W/N] (forall a. a -> ?x) ~ (forall a. a -> a)
  expect stuck

problem phantom-kind-follows-the-other-side
  [W/R] Proxy f ~ Proxy Maybe
  expect solved

problem kind-indexed-family
  [W/N] (Kind Char, Kind Maybe) ~ (Int, Bool)
  expect solved

problem promoted-list
  [W/N] Length [Int, Bool] ~ S (S Z)
  expect solved

problem literals
  [W/N] '(0x10, "a") ~ '(16, ?s)
  expect solved

problem newtype-instance
  [G/N] a ~ Int
  [W/R] Vector a ~ [Age]
  expect solved

problem application-equates-kinds
  [G/N] f (a :: j) ~ (g (b :: k) :: Type)
  [W/R] j ~ k
  expect solved

problem cast-is-erased-under-a-newtype
  [G/N] (a :: Type) ~~ (s :: j)
  [G/R] Id a ~ Int
  [W/R] j ~ Type
  [W/R] a ~ Age
  expect solved

newtype Swell a = Swell (a, Swell (Swell a))
problem copies-of-a-growing-newtype
  [G/R] (p, (p, p)) ~ Swell p
  [W/R] p ~ p
  expect solved
