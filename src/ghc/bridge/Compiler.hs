{-# LANGUAGE LambdaCase #-}

-- | All that the bridge needs from GHC 9.0, and the only module to change for another version.
module Compiler
  ( module GHC.Builtin.Types,
    module GHC.Core.Class,
    module GHC.Core.Predicate,
    module GHC.Core.TyCo.Rep,
    module GHC.Core.TyCon,
    module GHC.Core.Type,
    module GHC.Types.Name,
    module GHC.Types.Var.Set,
    Axiom (..),
    Constraints (..),
    Environment (..),
    Message (..),
    Place,
    Role (..),
    Scope (..),
    TcM,
    axioms,
    builtinName,
    compile,
    freshVariables,
    instanceFor,
    isFlexible,
    levelOf,
    matchAll,
    moduleOf,
    primitive,
    normalise,
    solved,
    superclasses,
    unpackFS,
  )
where

import Control.Monad
import Data.Function (on)
import Data.List (find, sortBy)
import Data.Maybe
import qualified GHC
import GHC.Builtin.Names
import GHC.Builtin.Types
import GHC.Builtin.Types.Literals
import GHC.Builtin.Types.Prim (tYPETyCon)
import GHC.Core.Class
import GHC.Core.Coercion (mkUnivCo)
import GHC.Core.Coercion.Axiom
import GHC.Core.DataCon (dataConName)
import GHC.Core.FamInstEnv
import GHC.Core.InstEnv
import GHC.Core.Predicate
import GHC.Core.TyCo.Rep
import GHC.Core.TyCon
import GHC.Core.Type
import GHC.Core.Unify (tcMatchTys)
import GHC.Data.Bag (bagToList)
import GHC.Data.FastString (unpackFS)
import GHC.Driver.Plugins hiding (TcPlugin)
import GHC.Driver.Session
import GHC.Hs
import qualified GHC.LanguageExtensions as Extension
import GHC.Tc.Instance.Family (tcGetFamInstEnvs)
import GHC.Tc.Module (tcTopSrcDecls)
import GHC.Tc.Solver (captureTopConstraints, solveWanteds)
import GHC.Tc.Solver.Monad (runTcS)
import GHC.Tc.Types.Constraint
import GHC.Tc.Types.Evidence (evCoercion)
import GHC.Tc.Types.Origin
import GHC.Tc.Utils.Env (tcGetInstEnvs)
import GHC.Tc.Utils.Monad
import GHC.Tc.Utils.TcMType (newMetaTyVarsX, zonkTcType, zonkWC)
import GHC.Tc.Utils.TcType (TcLevel (..), isMetaTyVar, tcTyVarLevel, transSuperClasses)
import GHC.Types.Basic (Boxity (..), TupleSort (..))
import GHC.Types.Id (idType, setIdType)
import GHC.Types.Name
import GHC.Types.Name.Env (lookupNameEnv)
import GHC.Types.Name.Reader (lookupGRE_Name)
import GHC.Types.SrcLoc
import GHC.Types.Var (isTcTyVar)
import GHC.Types.Var.Set
import GHC.Unit.Module (moduleName, moduleNameString)
import GHC.Utils.Error (Severity (..))
import GHC.Utils.Outputable (showSDoc)

-- | The line and the column where something starts, and those where it ends.
type Place = [Int]

-- | What GHC's constraint generator made, before its solver saw it.
data Constraints = Constraints {wanteds :: [(Place, Bool, PredType)], scopes :: [Scope]}

data Scope = Scope {owner :: Maybe String, level :: Int, skolems :: [TyVar], givens :: [PredType], inside :: Constraints}

-- | What a module can see where a group of its declarations ends.
data Environment = Environment {families :: FamInstEnvs, isVisible :: Name -> Bool}

data Message = Message {isFatal :: Bool, file :: FilePath, place :: Place, text :: String}

-- | An equation of a family, or a newtype's unwrapping with its constructor.
data Axiom = Axiom {binders :: [TyVar], patterns :: [Type], reduct :: Type, constructor :: Maybe Name}

-- | Type-checks the files, and hands over each group of declarations of each module on the way.
compile :: FilePath -> [String] -> [FilePath] -> (String -> FilePath -> Environment -> Constraints -> TcM ()) -> (Message -> IO ()) -> IO Bool
compile libdir flags files consume report = GHC.defaultErrorHandler defaultFatalMessager defaultFlushOut . GHC.runGhc (Just libdir) $ do
  initial <- GHC.getSessionDynFlags
  (parsed, unknown, _) <- GHC.parseDynamicFlags initial (map noLoc flags)
  unless (null unknown) $ liftIO (report (Message True "" (placeOf noSrcSpan) ("GHC does not know " ++ unwords (map unLoc unknown))))
  let plugin = defaultPlugin {renamedResultAction = const peek, tcPlugin = const (Just lenientDeriving), pluginRecompile = purePlugin}
  _ <- GHC.setSessionDynFlags parsed {staticPlugins = [StaticPlugin (PluginWithArgs plugin [])], log_action = logger, ghcLink = LinkInMemory}
  GHC.setTargets [GHC.Target (GHC.TargetFile path Nothing) False Nothing | path <- files]
  GHC.handleSourceError (\problem -> False <$ GHC.printException problem) $
    (null unknown &&) . GHC.succeeded <$> GHC.load GHC.LoadAllTargets
  where
    logger dflags reason severity location message = case (severity, reason) of
      (_, Reason Opt_WarnDeferredTypeErrors) -> say False
      (_, ErrReason (Just Opt_WarnDeferredTypeErrors)) -> say False
      (SevError, _) -> say True
      (SevFatal, _) -> say True
      _ -> pure ()
      where
        say fatal = report (Message fatal (maybe "" unpackFS (srcSpanFileName_maybe location)) (placeOf location) (showSDoc dflags message))
    peek env group = do
      isBoot <- tcIsHsBootOrSig
      let path = unpackFS (srcSpanFile (tcg_top_loc env))
      unless isBoot . void . tryTc . setGblEnv env $ do
        Run (finished, _) _ constraints <- fullest group
        setGblEnv finished $ do
          envs <- tcGetFamInstEnvs
          let visible name = isWiredInName name || isJust (lookupGRE_Name (tcg_rdr_env finished) name)
          consume (moduleNameString (moduleName (tcg_mod env))) path (Environment envs visible) constraints
      pure (env, group)

-- | GHC stops at a deriving clause whose coercions fail while it infers the context. This lets them
-- pass there. They come up again in the methods that it then generates, where the bridge sees them.
lenientDeriving :: TcPlugin
lenientDeriving = TcPlugin (pure ()) (\_ _ _ stuck -> pure (TcPluginOk (mapMaybe grant stuck) [])) pure
  where
    grant ct = case (ctOrigin ct, classifyPredType (ctPred ct)) of
      (DerivOriginCoerce {}, EqPred rel left right) -> Just (evCoercion (mkUnivCo (PluginProv "rolesolve") (eqRelRole rel) left right), ct)
      _ -> Nothing

placeOf :: SrcSpan -> Place
placeOf (RealSrcSpan real _) = map ($ real) [srcSpanStartLine, srcSpanStartCol, srcSpanEndLine, srcSpanEndCol]
placeOf _ = [0, 0, 0, 0]

-- | The environments after a dry run, how many Wanteds GHC's solver left, and the constraints.
data Run = Run (TcGblEnv, TcLclEnv) Int Constraints

-- | GHC solves a binding without a signature as it infers its type. To see those constraints too,
-- the top-level ones get the types just inferred, and the local ones are not generalised. Each
-- change is kept only if GHC can solve as much with it.
fullest :: HsGroup GhcRn -> TcM Run
fullest group = do
  plain@(Run (_, env) left _) <- dryRun group
  signed <- withSignatures env group
  let attempt run rest =
        tryTc run >>= \case
          (Just result@(Run _ now _), _) | now <= left -> pure result
          _ -> rest
  attempt (setXOptM Extension.MonoLocalBinds (dryRun signed)) (attempt (dryRun signed) (pure plain))

dryRun :: HsGroup GhcRn -> TcM Run
dryRun group = do
  (envs@(env, _), generated) <- captureTopConstraints (tcTopSrcDecls group)
  before <- zonkWC generated
  -- This fills the variables, which `solved` reads. The types in `before` stay as they are.
  (outcome, _) <- tryTc (setGblEnv env (runTcS (solveWanteds before)))
  pure (Run envs (maybe maxBound (count . tree . fst) outcome) (tree before))
  where
    count (Constraints simple nested) = length [() | (_, False, _) <- simple] + sum (map (count . inside) nested)

withSignatures :: TcLclEnv -> HsGroup GhcRn -> TcM (HsGroup GhcRn)
withSignatures env group@HsGroup {hs_valds = XValBindsLR (NValBinds bindings signatures)} = do
  let signed = [unLoc name | L _ (TypeSig _ names _) <- signatures, name <- names]
      unsigned = [name | (_, bag) <- bindings, L _ FunBind {fun_id = L _ name} <- bagToList bag, name `notElem` signed]
  inferred <- forM [var | name <- unsigned, Just ATcId {tct_id = var} <- [lookupNameEnv (tcl_env env) name]] $ \var ->
    setIdType var <$> zonkTcType (idType var)
  let new = [noLoc (IdSig noExtField var) | var <- inferred, noFreeVarsOfType (idType var)]
  pure group {hs_valds = XValBindsLR (NValBinds bindings (new ++ signatures))}
withSignatures _ group = pure group

tree :: WantedConstraints -> Constraints
tree constraints = Constraints (map wanted (bagToList (wc_simple constraints))) (sortScopes (map scope (bagToList (wc_impl constraints))))
  where
    wanted ct = (placeOf (RealSrcSpan (ctLocSpan (ctLoc ct)) Nothing), isDerivedCt ct, ctPred ct)
    sortScopes = map snd . sortBy (compare `on` fst)
    scope Implic {ic_tclvl = TcLevel depth, ic_info = info, ic_skols = rigid, ic_given = given, ic_wanted = inner, ic_env = local} =
      (placeOf (RealSrcSpan (tcl_loc local) Nothing), Scope (named info) depth rigid (map idType given) (tree inner))
    named = \case
      SigSkol (FunSigCtxt name _) _ _ -> Just (getOccString name)
      InferSkol ((name, _) : _) -> Just (getOccString name)
      RuleSkol name -> Just ("rule " ++ unpackFS name)
      _ -> Nothing

-- | The type with the values that GHC's solver found for its variables.
solved :: Type -> TcM Type
solved = zonkTcType

normalise :: Environment -> Type -> Type
normalise environment = snd . normaliseType (families environment) Nominal

superclasses :: PredType -> [PredType]
superclasses = transSuperClasses

matchAll :: [Type] -> [Type] -> Maybe TCvSubst
matchAll = tcMatchTys

-- | The variables, context and head of the instance that GHC chooses.
instanceFor :: Class -> [Type] -> TcM (Maybe ([TyVar], [PredType], [Type]))
instanceFor cls args = do
  envs <- tcGetInstEnvs
  pure $ case lookupInstEnv False envs cls args of
    ([(found, _)], [], _) | (vars, context, _, heads) <- instanceSig found -> Just (vars, context, heads)
    _ -> Nothing

freshVariables :: Int -> [TyVar] -> TcM TCvSubst
freshVariables depth vars = setTcLevel (TcLevel depth) (fst <$> newMetaTyVarsX emptyTCvSubst vars)

isFlexible :: TyVar -> Bool
isFlexible var = isTcTyVar var && isMetaTyVar var

levelOf :: TyVar -> Int
levelOf var = if isTcTyVar var then case tcTyVarLevel var of TcLevel depth -> depth else 0

moduleOf :: Name -> String
moduleOf = maybe "Local" (moduleNameString . moduleName) . nameModule_maybe

axioms :: Environment -> TyCon -> [Axiom]
axioms environment con
  | isNewTyCon con && not (isClassTyCon con) = [unwrapping con (mkTyVarTys (tyConTyVars con))]
  | Just closed <- isClosedSynFamilyTyConWithAxiom_maybe con = map branch (fromBranches (coAxiomBranches closed))
  | isOpenFamilyTyCon con = mapMaybe instantiated (lookupFamInstEnvByTyCon (families environment) con)
  | otherwise = []
  where
    branch CoAxBranch {cab_tvs = vars, cab_lhs = lhs, cab_rhs = rhs} = Axiom vars lhs rhs Nothing
    unwrapping new args = Axiom (tyConTyVars new) args (snd (newTyConRhs new)) (dataConName <$> listToMaybe (tyConDataCons new))
    instantiated FamInst {fi_flavor = SynFamilyInst, fi_axiom = axiom} = Just (branch (coAxiomSingleBranch axiom))
    instantiated FamInst {fi_flavor = DataFamilyInst new} = guard (isNewTyCon new) >> unwrapping new . snd <$> tyConFamInst_maybe new

-- | The operation behind a built-in family, and its results for less, equal and greater.
primitive :: TyCon -> Maybe (String, [Type])
primitive con = lookup con (arithmetic ++ comparisons)
  where
    arithmetic = zip [typeNatAddTyCon, typeNatSubTyCon, typeNatMulTyCon, typeNatExpTyCon, typeNatDivTyCon, typeNatModTyCon, typeNatLogTyCon, typeSymbolAppendTyCon] names
    names = [(name, []) | name <- words "add subtract multiply power divide remainder log2 append"]
    comparing results = ("compare", map mkTyConTy results)
    ordering = comparing [promotedLTDataCon, promotedEQDataCon, promotedGTDataCon]
    comparisons = [(typeNatCmpTyCon, ordering), (typeSymbolCmpTyCon, ordering), (typeNatLeqTyCon, comparing [promotedTrueDataCon, promotedTrueDataCon, promotedFalseDataCon])]

-- | How a problem file spells the constructors that it need not declare.
builtinName :: TyCon -> Maybe String
builtinName con
  -- `Solo` is a tuple of one, which has no brackets of its own.
  | con `elem` [tupleTyCon Boxed 1, promotedTupleDataCon Boxed 1] = Nothing
  | tyConTuple_maybe con == Just BoxedTuple = Just (commas (tyConArity con))
  | Just promoted <- isPromotedDataCon_maybe con, isPromotedTupleTyCon con, promoted == tupleOf (tyConArity con `div` 2) = Just ('\'' : commas (tyConArity con `div` 2))
  | otherwise = snd <$> find ((== con) . fst) table
  where
    commas size = "(" ++ replicate (size - 1) ',' ++ ")"
    tupleOf = tupleDataCon Boxed
    table =
      [ (listTyCon, "[]"),
        (promotedNilDataCon, "'[]"),
        (promotedConsDataCon, "'(:)"),
        (tYPETyCon, "TYPE"),
        (runtimeRepTyCon, "RuntimeRep"),
        (liftedRepDataConTyCon, "'LiftedRep"),
        (constraintKindTyCon, "Constraint"),
        (typeNatKindCon, "Nat"),
        (typeSymbolKindCon, "Symbol")
      ]
