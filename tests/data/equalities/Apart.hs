{-# LANGUAGE DataKinds, TypeFamilies #-}
module Apart where

import Data.Proxy

type family Same a b :: Bool where
  Same x x = 'True
  Same x y = 'False

differs :: a -> Proxy (Same a Int) -> Proxy 'False
differs _ proof = proof
