-- expect solved
-- A promoted constructor's fields are representational.
{-# LANGUAGE DataKinds, KindSignatures, RoleAnnotations #-}
module M where
import Data.Coerce
import Data.Kind
newtype Age = Age Int
data Row (ts :: [Type]) = Row
type role Row representational
f :: Row '[Age] -> Row '[Int]
f = coerce
