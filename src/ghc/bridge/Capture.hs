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
import GHC.Hs (GhcRn, HsGroup)
import GHC.Iface.Load (loadInterfaceForName)
import GHC.Plugins (ModLocation (..), ModSummary (..), Module, Plugin (..), defaultPlugin, empty, getModule, lookupGRE_Name, moduleName, moduleNameString, purePlugin, srcSpanFile, unpackFS)
import GHC.Tc.Instance.Family (tcGetFamInstEnvs)
import GHC.Types.Avail (availNames)
import Generate
import Print
import System.Environment (lookupEnv)
import System.IO
import System.Timeout (timeout)
import Version

-- | What a group of declarations came to, unless that could not be found. A splice ends a group.
newtype Group = Group (Maybe ([Line], [Place], [(String, Place)]))

plugin :: Plugin
plugin = defaultPlugin {parsedResultAction = noteSource, renamedResultAction = peek, typeCheckResultAction = finish, tcPlugin = const (Just lenientDeriving), pluginRecompile = purePlugin}
  where
    noteSource _ summary parsed = parsed <$ forM_ (ml_hs_file (ms_location summary)) (liftIO . write (stem (ms_mod summary) ++ ".source"))
    peek _ env group = (env, group) <$ recording env (study group)
    finish _ _ env = env <$ recording env publish
    recording env action = do
      isBoot <- tcIsHsBootOrSig
      isAsked <- liftIO (isJust <$> lookupEnv "ROLESOLVE_RECORD")
      when (isAsked && not isBoot) (setGblEnv env action)

study :: HsGroup GhcRn -> TcM ()
study group = do
  found <- bounded $ do
    run <- fullest group
    setGblEnv (fst (environments run)) $ (,) run <$> (environment >>= (`equalities` generated run))
  remember [Group ((\(run, new) -> (new, unsolved (leftOver run), landmarks group)) <$> found)]
  -- GHC may not get to the end of a module with an error. Printing after every group would be quadratic.
  case found of
    Just (run, _) | not (null (unsolved (leftOver run))) -> setGblEnv (fst (environments run)) publish
    _ -> getModule >>= \this -> liftIO (write (stem this ++ ".facts") "")

environment :: TcM Environment
environment = do
  names <- getGlobalRdrEnv
  (`Environment` \name -> isWiredInName name || isJust (lookupGRE_Name names name)) <$> tcGetFamInstEnvs

publish :: TcM ()
publish = do
  (env, known, groups) <- (,,) <$> getGblEnv <*> environment <*> recall
  let path = stem (tcg_mod env)
      printed = problemFile (moduleNameString (moduleName (tcg_mod env))) (unpackFS (srcSpanFile (tcg_top_loc env))) known
  forM_ (mapM (\(Group found) -> found) groups) $ \whole -> bounded $ do
    let (text, facts, hidden) = printed (mconcat whole)
    unexported <- filterM (fmap not . isExported) hidden
    let more = facts ++ concat ["unexported\t" ++ constructorName name ++ "\n" | name <- unexported]
    liftIO (write (path ++ ".eq") text >> evaluate (length more) >> write (path ++ ".facts") more)

-- | By the module that defines it. If that does not, no other can.
isExported :: Name -> TcM Bool
isExported name = any (elem name . availNames) . exportsIn <$> loadInterfaceForName empty name

-- | Nothing, if it fails or takes over a minute. The module must still compile, for those that import it.
bounded :: TcM a -> TcM (Maybe a)
bounded action = getEnv >>= \env -> liftIO (either (\(_ :: SomeException) -> Nothing) (>>= fst) <$> try (timeout 60000000 (runIOEnv env (tryTc action))))

stem :: Module -> FilePath
stem this = concatMap (\c -> if isAscii c then [c] else '-' : show (ord c)) (moduleNameString (moduleName this))

write :: FilePath -> String -> IO ()
write path text = lookupEnv "ROLESOLVE_RECORD" >>= \record -> forM_ record $ \folder -> withFile (folder ++ "/" ++ path) WriteMode $ \handle -> mkTextEncoding "UTF-8//ROUNDTRIP" >>= hSetEncoding handle >> hPutStr handle text
