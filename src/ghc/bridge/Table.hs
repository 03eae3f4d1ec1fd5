-- | @table LIBDIR FOLDER PACKAGE...@ writes the reader's table of those packages' types.
module Main (main) where

import GHC.IO.Encoding (setFileSystemEncoding, setLocaleEncoding)
import Interfaces (writeTable)
import System.Environment (getArgs)
import System.IO (mkTextEncoding)

main :: IO ()
main = do
  encoding <- mkTextEncoding "UTF-8//ROUNDTRIP"
  mapM_ ($ encoding) [setLocaleEncoding, setFileSystemEncoding]
  libdir : folder : packages <- getArgs
  writeTable libdir folder packages
