{-# LANGUAGE CPP #-}
module Macros where

import Data.Coerce

#if MIN_VERSION_base(4,18,0)
data Count = Count Int
#else
newtype Count = Count Int
#endif

#if __GLASGOW_HASKELL__ >= 910 && MIN_VERSION_text(2,1,0)
type Size = Int
#else
type Size = Word
#endif

count :: Int -> Count
count = coerce -- yes no no

size :: Int -> Size
size = coerce -- no no yes
