-- expect insoluble
-- The type and the promoted constructor are different.
{-# LANGUAGE PolyKinds, DataKinds, RoleAnnotations #-}
module M where
import Data.Coerce
import Control.Exception
data P a = P
type role P nominal
f :: P Deadlock -> P 'Deadlock
f = coerce
