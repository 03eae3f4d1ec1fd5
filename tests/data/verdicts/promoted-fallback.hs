-- expect solved
-- Day is the imported type; DataKinds is not even on.
module M where
import Data.Coerce
import Data.Time
data Unit = Day | Week
newtype Due = Due Day
f :: [Due] -> [Day]
f = coerce
