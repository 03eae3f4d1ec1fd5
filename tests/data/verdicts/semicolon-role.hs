-- expect insoluble
-- A declaration may follow a semicolon.
{-# LANGUAGE RoleAnnotations #-}
module M where
import Data.Coerce
data T a = a `T` Int
infixl 5 `T`; type role T nominal
newtype Age = Age Int
f :: T Int -> T Age
f = coerce
