-- | Writes the reader's table of GHC's own packages:
--
-- > runghc -package=ghc -isrc/ghc/bridge tools/Library.hs "$(ghc --print-libdir)" src/haskell/library
module Main (main) where

import Interfaces (ownPackages, writeTable)
import System.Environment (getArgs)

main :: IO ()
main = do
  [libdir, folder] <- getArgs
  writeTable libdir folder ownPackages
