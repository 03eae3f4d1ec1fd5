-- Each use of `coerce` here fails in its own way. ShopFixed.hs follows the advice.
module Shop where

import Data.Coerce (coerce)
import Data.Monoid (Sum)
import Data.Set (Set)

newtype Price = Price Int

total :: Sum Int -> Price
total = coerce

prices :: Functor f => f Int -> f Price
prices = coerce

catalogue :: Set Int -> Set Price
catalogue = coerce
