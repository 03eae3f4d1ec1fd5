-- expect insoluble
-- The header holds a role annotation.
{-# LANGUAGE CPP, RoleAnnotations #-}
module M where
import Data.Coerce
data T a = T Int
#include "roles.h"
f :: T Int -> T Bool
f = coerce
