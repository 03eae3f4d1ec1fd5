-- expect insoluble
-- The macro expands to a role annotation.
{-# LANGUAGE CPP, RoleAnnotations #-}
module M where
import Data.Coerce
#define NOMINAL(t) type role t nominal
data T a = T Int
NOMINAL(T)
f :: T Int -> T Bool
f = coerce
