{-# LANGUAGE TypeFamilies, PolyKinds #-}
module K where
import Data.Kind
type family F (a :: k) :: Type
type instance F (a :: Type) = Int
type instance F (a :: Type -> Type) = Bool
newtype T a = T (F a)
type family Open a
