module Instances where

import Data.Coerce
import Data.Set (Set)
import Data.Text.Internal (Text)
import GHC.Exts (IsList (..))

imported :: Item (Set Int) -> Int
imported = coerce -- yes yes yes

notImported :: Item Text -> Char
notImported = coerce -- no no no
