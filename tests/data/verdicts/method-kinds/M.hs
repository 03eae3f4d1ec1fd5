-- expect insoluble stuck stuck
-- A method decides its class's kind. An instance holds only where its module is imported. A package
-- import does not mean the module next door.
{-# LANGUAGE PackageImports, PolyKinds #-}
module M where
import Data.Coerce
import Data.Proxy
import "base" Data.Monoid (Sum)
import {-# SOURCE #-} Orphan ()
import K
class Container f where size :: f a -> a
f :: Container g => T g -> Int
f = coerce
g :: Open Int -> Int
g = coerce
h :: Sum Int -> Int
h = coerce
