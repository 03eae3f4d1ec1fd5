-- expect stuck
-- The SOURCE import sees only A.hs-boot.
module M where
import Data.Coerce
import {-# SOURCE #-} A
f :: T -> Int
f = coerce
