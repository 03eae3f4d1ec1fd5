-- expect stuck
-- Whether that package is installed is not known.
{-# LANGUAGE CPP, RoleAnnotations #-}
module M where
import Data.Coerce
data T a = T
#ifndef MIN_VERSION_nosuchpackage
type role T nominal
#endif
f :: T Int -> T Bool
f = coerce
