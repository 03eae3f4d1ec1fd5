{-# LANGUAGE DataKinds, KindSignatures, PolyKinds, RankNTypes, StandaloneKindSignatures, TypeFamilies #-}
module Dependent where

import Data.Coerce
import Data.Kind

newtype Age = Age Int

type Tagged :: forall k -> k -> Type -> Type
newtype Tagged k t a = Tagged a

data Empty :: forall k -> k -> Type

type Pick :: forall k -> k -> Type
type family Pick k a where
  Pick Bool a = Int
  Pick Type a = a

untag :: Tagged Bool 'True Age -> Pick Bool 'False
untag = coerce -- yes yes yes

kinds :: Empty Bool 'True -> Empty Ordering 'LT
kinds = coerce -- no no no
