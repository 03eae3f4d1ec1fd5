-- expect solved
-- The synonym brings the `forall` and the arrow.
{-# LANGUAGE RankNTypes #-}
module M where
import Data.Coerce
import Data.Functor.Identity
type Nat f g = forall a. f a -> g a
newtype L a = L [a]
f :: Nat L []
f = coerce
