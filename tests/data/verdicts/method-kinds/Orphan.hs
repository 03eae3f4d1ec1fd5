{-# LANGUAGE TypeFamilies #-}
module Orphan where
import K
import M ()
type instance Open Int = Int
