-- expect insoluble
-- Cpp substitutes text, and 1+1*2 is 3.
{-# LANGUAGE CPP #-}
module M where
import Data.Coerce
#define TWO 1+1
#if TWO * 2 == 4
newtype N = N Int
#else
newtype N = N Bool
#endif
f :: N -> Int
f = coerce
