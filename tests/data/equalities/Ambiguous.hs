{-# LANGUAGE TypeFamilies #-}
module Ambiguous where

type family Key store

render :: Key store -> String
render _ = "a key"
