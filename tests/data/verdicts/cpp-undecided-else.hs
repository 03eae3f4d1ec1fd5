-- expect insoluble
-- text is one of GHC's own packages, so the condition is decided.
{-# LANGUAGE CPP #-}
module M where
import Data.Coerce
data T a = A
#if MIN_VERSION_text(9,0,0)
  -- B is gone
#else
  | B a
#endif
f :: T Int -> T Bool
f = coerce
