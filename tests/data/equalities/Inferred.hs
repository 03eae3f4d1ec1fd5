{-# LANGUAGE GADTs #-}
module Inferred where

data Term a where
  Number :: Int -> Term Int
  Truth :: Bool -> Term Bool

isNumber (Number _) = True
