{-# LANGUAGE ScopedTypeVariables #-}

-- | The bridge, a plugin. For each module it writes three files to the folder that @ROLESOLVE_RECORD@ names:
--
-- * @M.source@ has the path of its source.
-- * @M.eq@ has its equalities.
-- * @M.facts@ says what those cannot, in lines of fields between tabs. It is empty unless they are whole.
module Capture (plugin) where

import Control.Exception (SomeException, evaluate, try)
import Control.Monad
import Data.Char (isAscii, ord)
import Data.Maybe
import Declared
import Equalities
import GHC.Plugins (ModLocation (..), ModSummary (..), Module, Plugin (..), defaultPlugin, lookupGRE_Name, moduleName, moduleNameString, purePlugin, srcSpanFile, unpackFS)
import GHC.Tc.Instance.Family (tcGetFamInstEnvs)
import Generate
import Print
import System.Environment (lookupEnv)
import System.IO
import System.Timeout (timeout)
import Version

-- | What a group of declarations came to, unless that could not be found. A splice ends a group.
newtype Group = Group (Maybe ([Line], Constraints))

plugin :: Plugin
plugin = defaultPlugin {parsedResultAction = noteSource, renamedResultAction = peek, tcPlugin = const (Just lenientDeriving), pluginRecompile = purePlugin}
  where
    noteSource _ summary parsed = parsed <$ forM_ (ml_hs_file (ms_location summary)) (liftIO . write (stem (ms_mod summary) ++ ".source"))
    peek _ env group = do
      isBoot <- tcIsHsBootOrSig
      let path = stem (tcg_mod env)
      isRecording <- liftIO (isJust <$> lookupEnv "ROLESOLVE_RECORD")
      when (isRecording && not isBoot) . setGblEnv env $ do
        earlier <- recall
        found <- bounded $ do
          run <- fullest group
          let finished = fst (environments run)
              visible name = isWiredInName name || isJust (lookupGRE_Name (tcg_rdr_env finished) name)
          setGblEnv finished $ do
            environment <- (`Environment` visible) <$> tcGetFamInstEnvs
            new <- equalities environment (generated run)
            let (everything, left) = mconcat [known | Group (Just known) <- earlier] <> (new, leftOver run)
                (text, facts) = problemFile (moduleNameString (moduleName (tcg_mod env))) (unpackFS (srcSpanFile (tcg_top_loc env))) environment everything left
            liftIO (evaluate (length text + length facts) >> write (path ++ ".eq") text)
            pure (facts, (new, leftOver run))
        remember [Group (snd <$> found)]
        liftIO (write (path ++ ".facts") (if and [isJust known | Group known <- earlier] then foldMap fst found else ""))
      pure (env, group)

-- | Nothing, if it fails or takes over a minute. The module must still compile, for those that import it.
bounded :: TcM a -> TcM (Maybe a)
bounded action = getEnv >>= \env -> liftIO (either (\(_ :: SomeException) -> Nothing) (>>= fst) <$> try (timeout 60000000 (runIOEnv env (tryTc action))))

stem :: Module -> FilePath
stem this = concatMap (\c -> if isAscii c then [c] else '-' : show (ord c)) (moduleNameString (moduleName this))

write :: FilePath -> String -> IO ()
write path text = lookupEnv "ROLESOLVE_RECORD" >>= \record -> forM_ record $ \folder -> withFile (folder ++ "/" ++ path) WriteMode $ \handle -> mkTextEncoding "UTF-8//ROUNDTRIP" >>= hSetEncoding handle >> hPutStr handle text
