-- What is known of base, containers and a few other packages without their source: enough to give
-- each type its kind, its roles and, if its constructor is exported, its representation.
-- A blank line ends a module. Each sees the built-in types. On the command line, the names of a
-- module marked `Qualified` must be written in full, so that they make no other ambiguous.

module Builtin where

module Prelude (module X) where
import Builtin as X (Int, Integer, Word, Char, Double, Float, Bool (..), Ordering (..), Maybe (..),
  Either (..), IO, String, Eq, Ord, Show, Read, Num, Enum, Semigroup, Monoid, Functor, Applicative,
  Monad, Foldable, Traversable)
import GHC.Classes as X
import Data.Ratio as X (Rational)

module GHC.Classes where
class Bounded (a :: Type)
class Real (a :: Type)
class Integral (a :: Type)
class Fractional (a :: Type)
class Floating (a :: Type)
class RealFrac (a :: Type)
class RealFloat (a :: Type)
class MonadFail (m :: Type -> Type)
data IOError
type FilePath = String
type ShowS = String -> String
type ReadS a = String -> [(a, String)]

module GHC.Prim where
data Int#
data Word#
data Char#
data Double#
data Float#
data Addr#
data ByteArray#
data RealWorld
data Tuple0#
data Array# (a :: Type)
type role Array# representational
data SmallArray# (a :: Type)
type role SmallArray# representational
data State# (a :: Type)
type role State# nominal
data MutVar# (a :: Type) (b :: Type)
type role MutVar# nominal representational
data MutableArray# (a :: Type) (b :: Type)
type role MutableArray# nominal representational
data Tuple1# (a :: Type)
type role Tuple1# representational
data Tuple2# (a :: Type) (b :: Type)
type role Tuple2# representational representational
data Tuple3# (a :: Type) (b :: Type) (c :: Type)
type role Tuple3# representational representational representational
data Linear (a :: Type) (b :: Type)
type role Linear representational representational
class IP (name :: Symbol) (a :: Type)

module GHC.Exts (module X, IsList (..)) where
import GHC.Prim as X hiding (Linear, IP)
import Builtin as X (Coercible, Constraint, type (~~))
class IsList (l :: Type) where type Item l

module Data.Kind (Type, Constraint) where

module Data.Coerce (Coercible) where

module Data.Void (Void) where

module Data.Proxy (Proxy (..)) where

module Data.IORef (IORef) where

module Data.List.NonEmpty (NonEmpty (..)) where

module Data.Maybe (Maybe (..)) where

module Data.Either (Either (..)) where

module Data.Bool (Bool (..)) where

module Data.Char (Char) where

module Data.Foldable (Foldable) where

module Data.Traversable (Traversable) where

module Data.Functor (Functor) where

module GHC.TypeLits (Nat, Symbol, KnownNat, KnownSymbol) where
class KnownNat (n :: Nat)
class KnownSymbol (s :: Symbol)

module Data.Typeable (Typeable, TypeRep, Proxy (..)) where
class Typeable (a :: k)
data TypeRep

module Data.Type.Equality ((:~:) (..), (:~~:) (..), type (~~)) where
infix 4 :~:, :~~:
data (a :: k) :~: (b :: k) where Refl :: a :~: a
data (a :: j) :~~: (b :: k) where HRefl :: a :~~: a

module Data.Type.Coercion where
data Coercion (a :: k) (b :: k) = Coercible a b => Coercion

module Data.Int (Int, module Data.Int) where
data Int8
data Int16
data Int32
data Int64

module Data.Word (Word, module Data.Word) where
data Word8
data Word16
data Word32
data Word64

module Numeric.Natural where
data Natural

module Data.Ratio where
data Ratio (a :: Type)
type role Ratio representational
type Rational = Ratio Integer

module Data.Complex where
data Complex a = a :+ a

module Data.Functor.Identity where
newtype Identity a = Identity a

module Data.Functor.Const where
newtype Const a b = Const a

module Data.Functor.Compose where
infixr 9 `Compose`
newtype Compose f g a = Compose (f (g a))

module Data.Functor.Product where
{-# LANGUAGE Qualified #-}
data Product f g a = Pair (f a) (g a)

module Data.Functor.Sum where
{-# LANGUAGE Qualified #-}
data Sum f g a = InL (f a) | InR (g a)

module Data.Functor.Contravariant where
newtype Predicate a = Predicate (a -> Bool)
newtype Comparison a = Comparison (a -> a -> Ordering)
newtype Op a b = Op (b -> a)

module Data.Ord (Ord, Ordering (..), Down (..)) where
newtype Down a = Down a

module Data.Monoid (Monoid, module Data.Monoid) where
newtype Sum a = Sum a
newtype Product a = Product a
newtype Dual a = Dual a
newtype Endo a = Endo (a -> a)
newtype All = All Bool
newtype Any = Any Bool
newtype First a = First (Maybe a)
newtype Last a = Last (Maybe a)
newtype Alt f a = Alt (f a)
newtype Ap f a = Ap (f a)

module Data.Semigroup (Semigroup, Min (..), Max (..), Arg (..), First (..), Last (..), module X) where
import Data.Monoid as X (Sum (..), Product (..), Dual (..), Endo (..), All (..), Any (..))
newtype Min a = Min a
newtype Max a = Max a
data Arg a b = Arg a b
newtype First a = First a
newtype Last a = Last a

module Control.Applicative (Applicative, Const (..), module Control.Applicative) where
import Data.Functor.Const
class Alternative (f :: Type -> Type)
newtype ZipList a = ZipList [a]
newtype WrappedMonad m a = WrapMonad (m a)

module Control.Arrow where
newtype Kleisli m a b = Kleisli (a -> m b)

module Control.Monad (Functor, Monad, MonadPlus) where
class MonadPlus (m :: Type -> Type)

module Control.Monad.IO.Class where
class MonadIO (m :: Type -> Type)

module Control.Monad.ST where
data ST (a :: Type) (b :: Type)
type role ST nominal representational

module Data.STRef where
data STRef (a :: Type) (b :: Type)
type role STRef nominal representational

module Control.Concurrent.MVar where
data MVar (a :: Type)
type role MVar representational

module Control.Concurrent (module X) where
import Control.Concurrent.MVar as X

module Control.Exception where
class Exception (e :: Type)
data SomeException

module Foreign.Ptr where
data Ptr (a :: Type)
type role Ptr phantom
data FunPtr (a :: Type)
type role FunPtr phantom

module Foreign.ForeignPtr where
data ForeignPtr (a :: Type)
type role ForeignPtr phantom

module System.IO (IO, Handle) where
data Handle

module GHC.Generics where
infixr 5 :+:
infixr 6 :*:
infixr 7 :.:
class Generic (a :: Type) where type Rep a :: Type -> Type
class Generic1 (f :: k -> Type) where type Rep1 f :: k -> Type
data Meta
data V1 p
data U1 p = U1
newtype Par1 p = Par1 p
newtype Rec1 f p = Rec1 (f p)
newtype K1 (i :: Type) c p = K1 c
newtype M1 (i :: Type) (c :: Meta) f p = M1 (f p)
data (f :+: g) p = L1 (f p) | R1 (g p)
data (f :*: g) p = f p :*: g p
newtype (f :.: g) p = Comp1 (f (g p))

module Data.Array where
data Array (a :: Type) (b :: Type)
type role Array nominal representational
class Ix (i :: Type)

module Data.Array.Unboxed (Array, Ix, UArray) where
import Data.Array
data UArray (a :: Type) (b :: Type)
type role UArray nominal nominal

module Data.Array.ST where
data STArray (a :: Type) (b :: Type) (c :: Type)
type role STArray nominal nominal representational
data STUArray (a :: Type) (b :: Type) (c :: Type)
type role STUArray nominal nominal nominal

module Data.Array.ST.Safe (module X) where
import Data.Array.ST as X

module Data.Map where
data Map (k :: Type) (v :: Type)
type role Map nominal representational

module Data.Map.Strict (module X) where
import Data.Map as X

module Data.Map.Lazy (module X) where
import Data.Map as X

module Data.Set where
data Set (a :: Type)
type role Set nominal

module Data.IntMap where
data IntMap (a :: Type)
type role IntMap representational

module Data.IntMap.Strict (module X) where
import Data.IntMap as X

module Data.IntMap.Lazy (module X) where
import Data.IntMap as X

module Data.IntSet where
data IntSet

module Data.Sequence where
data Seq (a :: Type)
type role Seq representational

module Data.Tree where
data Tree a = Node a [Tree a]
type Forest a = [Tree a]

module Data.Text where
data Text

module Data.ByteString where
data ByteString

module Control.Monad.Trans.State.Lazy where
import Data.Functor.Identity
newtype StateT s m a = StateT (s -> m (a, s))
type State s = StateT s Identity

module Control.Monad.Trans.State.Strict where
{-# LANGUAGE Qualified #-}
import Data.Functor.Identity
newtype StateT s m a = StateT (s -> m (a, s))
type State s = StateT s Identity

module Control.Monad.Trans.Writer.Lazy where
import Data.Functor.Identity
newtype WriterT w m a = WriterT (m (a, w))
type Writer w = WriterT w Identity

module Control.Monad.Trans.Writer.Strict where
{-# LANGUAGE Qualified #-}
import Data.Functor.Identity
newtype WriterT w m a = WriterT (m (a, w))
type Writer w = WriterT w Identity

module Control.Monad.Trans.Reader where
import Data.Functor.Identity
newtype ReaderT r m a = ReaderT (r -> m a)
type Reader r = ReaderT r Identity

module Control.Monad.Trans.Except where
import Data.Functor.Identity
newtype ExceptT e m a = ExceptT (m (Either e a))
type Except e = ExceptT e Identity

module Control.Monad.Trans.Maybe where
newtype MaybeT m a = MaybeT (m (Maybe a))

module Control.Monad.Trans.State (module X) where
import Control.Monad.Trans.State.Lazy as X

module Control.Monad.State (module X) where
import Control.Monad.Trans.State.Lazy as X

module Control.Monad.Trans.Writer (module X) where
import Control.Monad.Trans.Writer.Lazy as X

module Control.Monad.Writer (module X) where
import Control.Monad.Trans.Writer.Lazy as X

module Control.Monad.Reader (module X) where
import Control.Monad.Trans.Reader as X

module Control.Monad.Except (module X) where
import Control.Monad.Trans.Except as X
