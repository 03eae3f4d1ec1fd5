-- Kinds that GHC would generalise, default or count otherwise, unless the export spells them out.

newtype Boxed = Boxed (forall (a :: Type). Proxy a -> Int)
newtype Nested = Nested ((forall (a :: Type). Proxy a) -> forall (f :: Type -> Type). Proxy f)
newtype AnyKind = AnyKind (forall k (a :: k). Proxy a)
data Some = forall (a :: Type). Some (Proxy a)
newtype Inside = Inside (Maybe (forall a. a -> a))
newtype Shown a = Shown (Show a => a -> [Char])
data Each f = (forall x. Eq (f x)) => Each
newtype OfProxy = OfProxy (Proxy (Proxy :: Bool -> Type))
data Dependent k (a :: k) = Dependent
data Chain (j :: Type) (k :: j) (a :: Proxy k)
data Eta :: Type -> (Type -> Type) -> Type
type Nest :: forall k. k -> Type
data Nest a = Nest (Nest Maybe) (Nest Int)

type family Empty :: Maybe k
type instance Empty = ('Nothing :: Maybe Bool)
type family Default :: k where
  Default = Int
  Default = 'True
type Swapped :: forall b a. Either a b
type family Swapped where
  Swapped @Bool @Type = 'Left Int
type Unused :: forall k. Type
type family Unused
type family Container :: k -> Type
type instance Container = Maybe
type family Result (a :: Type) :: k
type instance Result Int = Maybe
type family KindOf (a :: k) :: Type where
  KindOf (a :: k) = k
type family Named (a :: k) = (r :: k) | r -> a k
type instance Named Int = Bool
type family Sort a :: Type
type instance Sort Int = Bool
data Sorted (a :: Sort Int)
data family Open :: k
data family Indexed (a :: k) :: Type
newtype instance Indexed Maybe = OfMaybe Int
newtype instance Indexed (a :: Bool) = OfBool Char

data Dict (c :: Constraint) = c => Dict
type family Both a :: Constraint where
  Both Int = ()
  Both a = (Eq a, Ord a)
class Nullary
class Poly (a :: k)

problem forall-binders
  [W/R] (Boxed, Nested, AnyKind, Some) ~ (Boxed, Nested, AnyKind, Some)
problem impredicative
  [W/R] [Inside] ~ [Inside]
problem contexts
  [W/R] (Shown a, Each Maybe) ~ (Shown a, Each Maybe)
problem unapplied
  [W/R] OfProxy ~ Proxy (Proxy :: Bool -> Type)
problem dependent
  [W/R] Dependent Bool 'True ~ Dependent Bool 'False
problem dependent-variables
  [W/N] Proxy (a :: Proxy (k :: j)) ~ Proxy a
  [W/N] Proxy (?a :: Proxy (?k :: ?j)) ~ Proxy ('Proxy :: Proxy 'True)
  [W/N] Chain j k a ~ Chain j k a
problem eta
  [W/N] Eta Int ~ ?f
problem polymorphic-recursion
  [W/R] Nest a ~ Nest b
problem nullary-open
  [W/N] (Empty :: Maybe Bool) ~ 'Nothing
problem nullary-closed
  [W/N] Default ~ 'True
problem nullary-order
  [W/N] Swapped @Bool @Type ~ 'Left Int
problem nullary-applied
  [W/N] Container Int ~ Maybe Int
problem result-kind
  [W/N] Result Int ~ Maybe
problem kind-pattern
  [W/N] KindOf Maybe ~ (Type -> Type)
  [W/N] KindOf 3 ~ Nat
  [W/N] KindOf "a" ~ Symbol
  [W/N] KindOf (Eq Int) ~ Constraint
problem injective-kind
  [W/N] Named ?x ~ Bool
problem family-in-kind
  [W/N] Sorted 'True ~ Sorted 'True
problem open-data-family
  [W/N] (Open :: Type) ~ Open
problem newtype-instances
  [W/R] (Indexed Maybe, Indexed 'True) ~ (Int, Char)
problem constraints
  [W/N] Dict (Both Int) ~ Dict ()
  [W/N] Both Bool ~ (Eq Bool, Ord Bool)
  [W/N] Proxy (() :: Constraint) ~ Proxy (Both Int)
problem classes
  [W/N] (Dict Nullary, Dict (Poly Maybe), Proxy (Poly @Bool)) ~ ?x
problem equalities-as-types
  [W/N] (Dict (a ~ Int), Dict (a ~~ Maybe), Dict (Coercible a Int), Proxy ((~) Int), Proxy (Coercible Maybe)) ~ ?x
problem heterogeneous
  [G/N] (a :: j) ~~ (b :: k)
  [W/N] j ~ k
  [W/N] b ~~ a
problem promoted
  [W/N] Proxy '( '[] :: [Bool], 'Left Int :: Either Type Nat, 'Proxy :: Proxy Maybe, Int ':| '[], '()) ~ ?x
  [W/N] Proxy '( '(,) Int :: Bool -> (Type, Bool), '(:) Int, 'Just :: Bool -> Maybe Bool, 'LT) ~ ?y
problem syntax-unapplied
  [W/N] ?f ?a ?b ~ (Int -> Bool)
  [W/N] Proxy '( (->), (->) Int, [], (,), (,,) Int, ()) ~ ?x
problem built-in
  [W/N] (Integer, Word, Double, Float, Void, Nat, Symbol, Ordering, IO String, IORef (NonEmpty Type)) ~ ?x
  [W/N] Proxy '(Show, Read, Num, Enum, Semigroup, Monoid, Functor, Applicative, Monad, Foldable, Traversable) ~ ?y
problem nested
  [W/N] ?r ~ a
  implication k (b :: k) ?y where
    [G/N] a ~ Proxy b
    [W/N] ?y ~ a
    implication where
      [G/R] c ~ Int
      [W/R] [c] ~ [Int]
problem variables-met-before-their-kinds
  [W/N] Proxy a ~ Proxy a
  [W/N] Proxy k ~ Proxy k
  [W/N] Proxy (a :: Proxy (k :: j)) ~ Proxy a
problem unused-kind-parameter
  [W/N] Unused @Bool ~ Unused @Bool
