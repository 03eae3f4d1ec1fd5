-- expect solved insoluble solved stuck stuck solved stuck
-- The reader cannot decide a condition on a package that it does not know.
{-# LANGUAGE CPP #-}
module M where
import Data.Coerce
import Data.Set (Set)
newtype Age = Age Int
data Job a = Job
  { payload :: a
#if MIN_VERSION_elsewhere(0,2,0)
  , retries :: Maybe (Job a)
#endif
  }
same :: Job Age -> Job Int
same = coerce
apart :: Job Bool -> Job Int
apart = coerce
data Box a = Empty
#if !MIN_VERSION_elsewhere(0,2,0)
  | Full a
#endif
strictest :: Box Age -> Box Int
strictest = coerce
maybePhantom :: Box Bool -> Box Int
maybePhantom = coerce
data Bag a =
#if MIN_VERSION_elsewhere(0,2,0)
  Bag [a]
#else
  Bag (Set a)
#endif
maybeNominal :: Bag Age -> Bag Int
maybeNominal = coerce
newtype Name = Name String deriving (Eq
#if MIN_VERSION_elsewhere(0,2,0)
  , Ord
#endif
  )
onlyDerivingDiffers :: Name -> String
onlyDerivingDiffers = coerce
#if MIN_VERSION_elsewhere(0,2,0)
newtype Size = Size Int
#else
newtype Size = Size Word
#endif
maybeWord :: Size -> Int
maybeWord = coerce
