module ShopFixed where

import Data.Coerce (coerce)
import Data.Monoid (Sum (Sum))
import Data.Set (Set)
import qualified Data.Set as Set

newtype Price = Price Int deriving (Eq, Ord)

total :: Sum Int -> Price
total = coerce

prices :: Functor f => f Int -> f Price
prices = fmap coerce

catalogue :: Set Int -> Set Price
catalogue = Set.map Price
