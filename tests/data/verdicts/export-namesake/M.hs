-- expect stuck
-- Api exports the constructors of its own T only.
module M where
import Data.Coerce
import Api
f :: Key -> Int
f = coerce
