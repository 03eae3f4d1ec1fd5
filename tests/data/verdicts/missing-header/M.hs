-- expect stuck stuck solved
-- A header that is not found may annotate any role and define any macro.
{-# LANGUAGE CPP, RoleAnnotations #-}
module M where
import Data.Coerce
data T a = T
#include "roles.h"
#ifdef WIDE
newtype N = N Integer
#else
newtype N = N Int
#endif
newtype Age = Age Int
f :: T Int -> T Bool
f = coerce
g :: N -> Int
g = coerce
h :: Age -> Int
h = coerce
