-- expect insoluble
-- MachDeps.h defines SIZEOF_HSINT as 8.
{-# LANGUAGE CPP #-}
module M where
import Data.Coerce
import Data.Int
#include "MachDeps.h"
#if SIZEOF_HSINT == 8
newtype N = N Int64
#else
newtype N = N Int32
#endif
f :: N -> Int32
f = coerce
