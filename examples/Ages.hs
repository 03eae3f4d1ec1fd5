{-# LANGUAGE TypeFamilies #-}

-- Try: rolesolve check examples/Ages.hs
module Ages where

import Data.Coerce (coerce)
import Data.Map (Map)

newtype Age = MkAge Int

type family Unit a

data Measured a = Measured {value :: a, unit :: Unit a}

values :: Map String Age -> Map String Int
values = coerce

keys :: Map Age String -> Map Int String
keys = coerce

measured :: [Measured Age] -> [Measured Int]
measured = coerce

inside :: m Age -> m Int
inside = coerce
