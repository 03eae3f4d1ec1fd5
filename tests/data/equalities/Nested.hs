{-# LANGUAGE DataKinds, KindSignatures, TypeFamilies, TypeOperators, UndecidableInstances #-}
module Nested where

import Data.Kind
import Data.Proxy

type family Tail (xs :: [Type]) :: [Type] where
  Tail (x ': rest) = rest

type family Null (xs :: [Type]) :: Bool where
  Null '[] = 'True
  Null xs = 'False

longer :: Proxy xs -> Proxy (Null (Tail xs)) -> Proxy 'False
longer _ proof = proof
