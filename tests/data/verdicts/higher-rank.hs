-- expect solved
-- Under ImpredicativeTypes, `coerce` may be used at a polymorphic type.
{-# LANGUAGE RankNTypes, ImpredicativeTypes #-}
module M where
import Data.Coerce
newtype Score = Score Int
runner :: ((forall e. [e] -> Int) -> Int) -> (forall e. [e] -> Score) -> Score
runner = coerce
