-- What every file may use, unless it declares the name itself.
-- Lists, tuples, `->`, `Type`, `Constraint` and literals are made in code.

data Int
data Integer
data Word
data Char
data Double
data Float
data Void
data Nat
data Symbol
data Bool = False | True
data Ordering = LT | EQ | GT
data Maybe (a :: Type) = Nothing | Just a
data Either (a :: Type) (b :: Type) = Left a | Right b
data NonEmpty (a :: Type) = a :| [a]
data Proxy (a :: k) = Proxy
data IO (a :: Type)
type role IO representational
data IORef (a :: Type)
type role IORef representational
type String = [Char] :: Type


class (a :: k) ~ (b :: k)
class (a :: j) ~~ (b :: k)
class Coercible (a :: k) (b :: k)
type role Coercible representational representational
class Eq (a :: Type)
class Ord (a :: Type)
class Show (a :: Type)
class Read (a :: Type)
class Num (a :: Type)
class Enum (a :: Type)
class Semigroup (a :: Type)
class Monoid (a :: Type)
class Functor (f :: Type -> Type)
class Applicative (f :: Type -> Type)
class Monad (f :: Type -> Type)
class Foldable (f :: Type -> Type)
class Traversable (f :: Type -> Type)
