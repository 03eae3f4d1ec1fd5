-- expect solved
-- IORef is a newtype of STRef RealWorld.
{-# LANGUAGE FlexibleContexts #-}
module M where
import Data.Coerce
import Data.IORef
import GHC.IORef
import Data.STRef
import GHC.Exts (RealWorld)
f :: IORef a -> STRef RealWorld a
f = coerce
