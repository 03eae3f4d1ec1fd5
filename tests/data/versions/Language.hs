module Language where

import Data.Coerce

data Key owner = Key Int

rekey :: Key a -> Key b
rekey = coerce -- yes no no
