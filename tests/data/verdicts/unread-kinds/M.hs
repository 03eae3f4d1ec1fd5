-- expect stuck stuck stuck solved stuck stuck solved
-- A class or a type that is not found may decide a kind, and an operator's fixity is unknown too.
{-# LANGUAGE TypeOperators #-}
module M where
import Data.Coerce
import Data.Proxy
import Elsewhere
import K
class Own f where own :: Wrapped f -> Int
a :: Mappable g => T g -> Int
a = coerce
b :: Own g => T g -> Int
b = coerce
c :: Mappable g => Proxy g -> Proxy x
c = coerce
d :: (Wrapped g, Proxy g) -> (Wrapped g, Proxy g)
d = coerce
e :: Int % Bool % Char -> (Int % Bool) % Char
e = coerce
f :: Proxy Higher -> Proxy Int
f = coerce
g :: Int % Bool % Char -> Int % Bool % Char
g = coerce
