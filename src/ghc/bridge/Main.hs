-- | The bridge: `bridge LIBDIR FOLDER FILE... -- FLAG...` type-checks the files with GHC, and writes
-- each module's equalities to FOLDER. Standard output has a record a line, with tabs between fields.
--
-- `bridge LIBDIR FOLDER --interfaces PACKAGE...` writes the table of those packages' types instead.
module Main (main) where

import Compiler
import Control.Monad.IO.Class (liftIO)
import Data.IORef
import Data.List (intercalate)
import Data.Maybe (fromMaybe)
import Equalities
import GHC.IO.Encoding (setFileSystemEncoding, setLocaleEncoding)
import Interfaces
import Print
import System.Environment (getArgs)
import System.Exit
import System.IO

record :: [String] -> IO ()
record fields = putStrLn ('\n' : intercalate "\t" ("rolesolve" : map (map escape) fields)) >> hFlush stdout
  where
    escape c = fromMaybe c (lookup c [('\n', '\US'), ('\t', ' ')])

main :: IO ()
main = do
  encoding <- mkTextEncoding "UTF-8//ROUNDTRIP"
  mapM_ ($ encoding) [setLocaleEncoding, setFileSystemEncoding, hSetEncoding stdout]
  libdir : folder : rest <- getArgs
  case rest of
    "--interfaces" : packages -> writeTable libdir folder packages
    _ -> uncurry (capture libdir folder) (break (== "--") rest)

capture :: FilePath -> FilePath -> [FilePath] -> [String] -> IO ()
capture libdir folder files flags = do
  -- A splice ends a group of declarations, so a module may come in several.
  sofar <- newIORef ("", [])
  let consume modname path environment constraints = do
        new <- equalities environment constraints
        liftIO $ do
          (previous, old) <- readIORef sofar
          let everything = (if previous == path then old else []) ++ new
          writeIORef sofar (path, everything)
          writeFile (folder ++ "/" ++ modname ++ ".eq") (problemFile modname environment everything)
          record ("module" : modname : path : omissions everything)
      report (Message fatal path at message) = record ([if fatal then "error" else "rejected", path] ++ map show (take 2 at) ++ [message])
  succeeded <- compile libdir (drop 1 flags) files consume report
  if succeeded then exitSuccess else exitFailure
