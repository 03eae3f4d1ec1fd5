{-# LANGUAGE GADTs #-}
module Scrutinised where

data Term a where
  Number :: Int -> Term Int

describe :: Term a -> ()
describe term = const () (case term of Number _ -> True)
