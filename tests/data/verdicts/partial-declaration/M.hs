-- expect stuck
-- The field of T is a quasi-quote, so T is unknown.
{-# LANGUAGE QuasiQuotes #-}
module M where
import Data.Coerce
import Q
data T a = T [var|a|]
f :: T Int -> T Bool
f = coerce
