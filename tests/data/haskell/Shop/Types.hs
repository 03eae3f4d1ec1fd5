{-# LANGUAGE CPP, DataKinds, GADTs, KindSignatures, LinearTypes, PolyKinds, RankNTypes #-}
{-# LANGUAGE RoleAnnotations, StandaloneKindSignatures, TypeFamilies, TypeOperators #-}

-- | Declarations of every form. The tests compare their roles with GHC's.
module Shop.Types
  ( Age (..), Secret, Price (Price), Wrap (..), Table, Expr (..), Some (..), (:+:) (..), Tagged (..)
  , Poly (..), Stream (..), Shape (..), Sized (..), Keyed (..), Named (..), Linear (..), Parser (..)
  , Container (..), Index (..), Cell (..), Converter
  , module Data.Functor.Identity
  ) where

import Data.Functor.Identity
import Data.Kind (Type)
import qualified Data.Map as M
import GHC.TypeLits (Nat, Symbol)

newtype Age = MkAge {years :: Int} deriving (Eq, Ord)
newtype Secret a = Secret [a]
newtype Price = Price Double
newtype Wrap f a = Wrap (f a)
newtype Poly a = Poly (forall b. Show b => b -> a)
newtype Stream a = Stream (a, Stream a)
newtype Parser m a = Parser {parse :: String -> m (Either String a)}

data Table k v = Table {-# UNPACK #-} !Int !(M.Map Int v) [k] -- "an unclosed quote
#if __GLASGOW_HASKELL__ >= 708 && MIN_VERSION_base(4,7,0)
type role Table nominal _
#else
type role Table representational _
#endif

data Expr a where
  Lit :: Int -> Expr Int
  If, Unless :: {test :: Expr Bool, body :: Expr a} -> Expr a

data Linear a where
  Linear :: a %1 -> Linear a

data Some f a = forall x. Show x => Some (f x) a

infixr 5 :+:
data a :+: b = a :+: b | Neither

type Tagged :: Symbol -> k -> Type -> Type
newtype Tagged name t a = Tagged a

data Shape = Round | Square
data Sized (n :: Nat) (s :: Shape) a where
  Circle :: a -> Sized n 'Round a

class Container c where
  type Element c
  data Index c
  size :: c -> Int

instance Container [a] where
  type Element [a] = a
  newtype Index [a] = ListIndex Int
  size = length

data Keyed c a = Keyed (Element c) a
data Named a b = Show a => Named a b

data family Cell a
newtype instance Cell Age = AgeCell Age
data instance Cell Int = Empty | Full Int

type Converter a b = a -> b
