{-# LANGUAGE LambdaCase #-}

-- | The constraints that GHC generates for a group of declarations, found by checking it once more.
module Generate (Constraints (..), Match (..), Place (..), Run (..), Scope (..), equation, fullest, unsolved, landmarks, lenientDeriving, remember, recall) where

import Control.Monad
import Data.Data (Data, Proxy (..), TypeRep, Typeable, cast, gmapQ, typeRep)
import Data.Dynamic (Dynamic, fromDynamic, toDyn)
import Data.List (isSuffixOf, sortOn)
import qualified Data.Map as Map
import Data.Maybe
import GHC.Builtin.Names (coerceKey, hasKey)
import GHC.Core.Coercion (mkUnivCo)
import GHC.Core.ConLike (ConLike)
import GHC.Core.PatSyn (patSynSig)
import GHC.Unit.Module (moduleStableString)
import GHC.Core.TyCo.FVs (tyCoVarsOfTypeList)
import GHC.Core.TyCo.Rep (UnivCoProvenance (..))
import GHC.Data.Bag (bagToList)
import GHC.Data.FastString (unpackFS)
import GHC.Hs hiding (Match)
import qualified GHC.LanguageExtensions as Extension
import GHC.Tc.Gen.Pat (tcCheckPat)
import GHC.Tc.Module (tcTopSrcDecls)
import GHC.Tc.Solver (captureTopConstraints, simplifyTop, solveWanteds)
import GHC.Tc.Solver.Monad (runTcS)
import GHC.Tc.Types.Evidence (evCoercion)
import GHC.Tc.Utils.Env (tcExtendTyVarEnv, tcLookupId, tcLookupPatSyn)
import GHC.Tc.Utils.Instantiate (instCallConstraints)
import GHC.Tc.Utils.TcMType (newEvVars, newMetaTyVarsX)
import GHC.Tc.Utils.TcType (TcLevel (..), isMetaTyVar, isTyFamFree)
import GHC.Tc.Utils.Unify (checkConstraints, unifyType)
import GHC.Types.Id (idType, setIdType)
import GHC.Types.SrcLoc
import Version

-- | A file, with the line and the column where something starts and those where it ends.
data Place = Place FilePath [Int] deriving (Eq, Ord)

-- | What GHC's constraint generator made, before its solver saw it. The flag marks a Derived.
data Constraints = Constraints {wanteds :: [(Place, Bool, PredType)], scopes :: [Scope]}

instance Semigroup Constraints where
  Constraints a b <> Constraints c d = Constraints (a ++ c) (b ++ d)

instance Monoid Constraints where
  mempty = Constraints [] []

data Scope = Scope {owner :: Maybe String, opener :: Maybe Match, level :: Int, skolems :: [TyVar], givens :: [PredType], inside :: Constraints}

-- | A pattern with this constructor, and the innermost binding around it if that has no signature.
data Match = Match {matchedAt :: Place, matched :: String, unsigned :: Maybe (Place, String)}

-- | A dry run: the environments after it, the constraints, and what GHC's solver left of them.
data Run = Run {environments :: (TcGblEnv, TcLclEnv), generated :: Constraints, leftOver :: Constraints}

-- | Adds to what is kept, under its type, until the end of the module.
remember :: (Typeable a) => [a] -> TcM ()
remember new = recall >>= \old -> keep (old ++ new)

keep :: (Typeable a) => [a] -> TcM ()
keep items = getGblEnv >>= \env -> updTcRef (tcg_th_state env) (Map.insert (typeRep items) (toDyn items))

recall :: (Typeable a) => TcM [a]
recall = getGblEnv >>= fmap (found Proxy) . readTcRef . tcg_th_state
  where
    found :: (Typeable a) => Proxy a -> Map.Map TypeRep Dynamic -> [a]
    found key state = fromMaybe [] (fromDynamic =<< Map.lookup (typeRep key) state)

-- | The coercion of a method, which was stuck while GHC inferred a deriving clause's context.
data Granted = Granted Place Type Type

-- | GHC would stop at such a coercion. This lets it pass, and keeps it for the dry run.
lenientDeriving :: TcPlugin
lenientDeriving = derivingPlugin (fmap catMaybes . mapM grant)
  where
    grant ct = case (ctOrigin ct, classifyPredType (ctPred ct)) of
      (DerivOriginCoerce _ from to _, EqPred rel left right) -> do
        remember [Granted (placeOf (ctLocSpan (ctLoc ct))) from to]
        pure (Just (evCoercion (mkUnivCo (PluginProv "rolesolve") (eqRelRole rel) left right), ct))
      _ -> pure Nothing

placeOf :: RealSrcSpan -> Place
placeOf real = Place (unpackFS (srcSpanFile real)) (map ($ real) [srcSpanStartLine, srcSpanStartCol, srcSpanEndLine, srcSpanEndCol])

-- | Every part of a piece of syntax that has the type asked for, outermost first.
partsOf :: (Data a, Typeable b) => a -> [b]
partsOf syntax = onto syntax []
  where
    onto :: (Data a, Typeable b) => a -> [b] -> [b]
    onto part rest = maybe id (:) (cast part) (foldr ($) rest (gmapQ onto part))

spanOf :: (Data a) => a -> Maybe RealSrcSpan
spanOf syntax = listToMaybe [real | RealSrcSpan real _ <- partsOf syntax]

equation :: PredType -> Maybe (EqRel, Type, Type)
equation predicate = case classifyPredType predicate of
  EqPred rel left right -> Just (rel, left, right)
  ClassPred cls args | right : left : _ <- reverse args, Just rel <- lookup cls classes -> Just (rel, left, right)
  _ -> Nothing
  where
    classes = [(eqClass, NomEq), (heqClass, NomEq), (coercibleClass, ReprEq)]

-- | The places of the equalities among them.
unsolved :: Constraints -> [Place]
unsolved (Constraints simple nested) = [at | (at, _, predicate) <- simple, isJust (equation predicate)] ++ concatMap (unsolved . inside) nested

-- | The uses of @coerce@ and @Coercion@, and the instances by their sort.
landmarks :: HsGroup GhcRn -> [(String, Place)]
landmarks group =
  marked "use" [use | use@(L _ (HsVar _ name)) <- partsOf group :: [LHsExpr GhcRn], isCoercion (unLoc name)]
    ++ marked "instance" (concatMap group_instds (hs_tyclds group))
    ++ marked "standalone" (hs_derivds group)
    ++ marked "clause" (partsOf (hs_tyclds group) :: [LHsDerivingClause GhcRn])
  where
    isCoercion name = name `hasKey` coerceKey || getOccString name == "Coercion" && any (isSuffixOf "Data.Type.Coercion" . moduleStableString) (nameModule_maybe name)
    marked :: (Data a) => String -> [a] -> [(String, Place)]
    marked sort found = [(sort, placeOf at) | Just at <- map spanOf found]

-- | GHC solves a binding without a signature as it infers its type. To see those constraints too,
-- the top-level ones get the types just inferred, and the local ones are not generalised. Each
-- change is kept only if GHC can solve as much with it.
fullest :: HsGroup GhcRn -> TcM Run
fullest group = do
  plain <- dryRun group
  signed <- withSignatures plain group
  let count (Constraints simple nested) = length [() | (_, False, _) <- simple] + sum (map (count . inside) nested)
      attempt run rest =
        tryTc run >>= \case
          (Just result, _) | count (leftOver result) <= count (leftOver plain) -> pure result
          _ -> rest
      -- It is another program, which says nothing of one that has errors.
      ungeneralised = if count (leftOver plain) == 0 then attempt (setXOptM Extension.MonoLocalBinds (dryRun signed)) else id
  ungeneralised (attempt (dryRun signed) (pure plain))

dryRun :: HsGroup GhcRn -> TcM Run
dryRun group = do
  keep ([] :: [Granted])
  (envs, declared) <- captureTopConstraints (tcTopSrcDecls group)
  granted <- recall
  let clauses = mconcat [Constraints [] [Scope (Just "deriving") Nothing 1 (tyCoVarsOfTypesWellScoped [from, to]) [] (Constraints [(at, False, mkReprPrimEqPred from to)] [])] | Granted at from to <- granted]
      apart check = fmap (fromMaybe mempty . fst) . tryTc $ captureConstraints check >>= solving group . snd
  setEnvs envs $ do
    own <- solving group declared
    patterns <- mapM (apart . matcher) (partsOf (hs_valds group))
    isLax <- xoptM Extension.AllowAmbiguousTypes
    ambiguous <- mapM apart [signature at name | not isLax, (name, Just at) <- signatures group, isExternalName name]
    let isFailing = not . null . unsolved . snd
    pure (uncurry (Run envs) (mconcat (own : (clauses, clauses) : patterns ++ filter isFailing ambiguous)))
  where
    signature at name = setSrcSpan (RealSrcSpan at mempty) $ do
      ty <- idType <$> tcLookupId name
      unless (isTyFamFree ty) (ambiguityCheck name ty)

-- | GHC solves a pattern synonym's constraints on the spot, so its pattern is checked again.
matcher :: PatSynBind GhcRn GhcRn -> TcM ()
matcher PSB {psb_id = L _ name, psb_args = details, psb_def = body} = do
  (universal, required, existential, provided, fields, result) <- patSynSig <$> tcLookupPatSyn name
  evidence <- newEvVars required
  void . checkConstraints (SigSkol (PatSynCtxt name) result []) universal evidence . tcExtendTyVarEnv universal . tcCheckPat PatSyn body (unrestricted result) $ do
    (fresh, _) <- newMetaTyVarsX noSubstitution existential
    forM_ (spanOf body) $ \at -> setSrcSpan (RealSrcSpan at mempty) (instCallConstraints (OccurrenceOf name) (map (substTyUnchecked fresh) provided))
    arguments <- mapM tcLookupId (filter isInternalName (partsOf details))
    -- GHC only asks an argument to be as general as its field, which is no equality where either has a `forall`.
    sequence_ [unifyType Nothing own field | (own, field) <- zip (map idType arguments) (map (substTyUnchecked fresh . scaledThing) fields), isTauTy own, isTauTy field]

-- | Each name that has a signature, with the place of the type.
signatures :: HsGroup GhcRn -> [(Name, Maybe RealSrcSpan)]
signatures group = concatMap named (partsOf (hs_valds group, hs_tyclds group))
  where
    named :: Sig GhcRn -> [(Name, Maybe RealSrcSpan)]
    named = \case
      TypeSig _ names ty -> [(unLoc name, spanOf ty) | name <- names]
      ClassOpSig _ _ names ty -> [(unLoc name, spanOf ty) | name <- names]
      _ -> []

-- | The constraints, and what GHC's solver leaves of them.
solving :: HsGroup GhcRn -> WantedConstraints -> TcM (Constraints, Constraints)
solving group constraints = do
  before <- zonkedConstraints constraints
  -- This fills the variables, in the end by defaulting, and `zonked` reads them. The types in `before` stay as they are.
  first <- solve before
  after <- if isEmptyWC first then pure first else tryTc (simplifyTop first) >> solve first
  (loose, _) <- foldM loosen (noSubstitution, []) (untouchables [] [] after)
  (,) <$> tree group loose before <*> tree group loose after
  where
    solve some = tryTc (runTcS (solveWanteds some)) >>= maybe (pure some) (zonkedConstraints . fst) . fst
    loosen (done, seen) (var, depth)
      | var `elem` seen = pure (done, seen)
      | otherwise = (\(more, _) -> (more, var : seen)) <$> setTcLevel depth (newMetaTyVarsX done [var])

-- | In @f IntLit = True@ the result is untouchable. GHC then generalises over it, and reports a rigid variable.
untouchables :: [(TyVar, TcLevel)] -> [(TyVar, TcLevel)] -> WantedConstraints -> [(TyVar, TcLevel)]
untouchables inferred underGivens constraints = own ++ concatMap nested (bagToList (wc_impl constraints))
  where
    sides = [side | Just (NomEq, left, right) <- map (equation . ctPred) (bagToList (wc_simple constraints)), side <- [left, right]]
    own = filter ((`elem` mapMaybe getTyVar_maybe sides) . fst) underGivens
    nested implication = case ic_info implication of
      InferSkol _ -> untouchables (inferred ++ [(var, ic_tclvl implication) | var <- ic_skols implication]) underGivens (ic_wanted implication)
      _ | null assumed && null (ic_skols implication) -> untouchables inferred underGivens (ic_wanted implication)
      _ -> untouchables free free (ic_wanted implication)
      where
        assumed = filter (isJust . equation) (map idType (ic_given implication))
        free = filter ((`notElem` concatMap tyCoVarsOfTypeList assumed) . fst) inferred

-- | A binding that GHC could not check keeps its inferred type's constraints, which say why.
withSignatures :: Run -> HsGroup GhcRn -> TcM (HsGroup GhcRn)
withSignatures run group@HsGroup {hs_valds = XValBindsLR (NValBinds bindings written)} = do
  let signed = [unLoc name | L _ (TypeSig _ names _) <- written, name <- names]
      failed = mapMaybe owner (scopes (leftOver run))
      names' = [name | (_, bag) <- bindings, L _ FunBind {fun_id = L _ name} <- bagToList bag, name `notElem` signed, getOccString name `notElem` failed]
  inferred <- forM (mapMaybe (localId (snd (environments run))) names') $ \var -> setIdType var <$> zonked (idType var)
  pure group {hs_valds = XValBindsLR (NValBinds bindings (map idSignature (filter (noFreeVarsOfType . idType) inferred) ++ written))}
withSignatures _ group = pure group

tree :: HsGroup GhcRn -> Substitution -> WantedConstraints -> TcM Constraints
tree group loose = go
  where
    go constraints = Constraints <$> mapM wanted (bagToList (wc_simple constraints)) <*> mapM scope (sortOn (placeOf . locationOf) (bagToList (wc_impl constraints)))
    wanted ct = (,,) (placeOf (ctLocSpan (ctLoc ct))) (isSuggestion ct) <$> settled (ctPred ct)
    scope implication@Implic {ic_tclvl = TcLevel depth, ic_info = info} =
      Scope (named info) (opened info (locationOf implication)) depth (filter isKept (ic_skols implication)) <$> mapM (settled . idType) (ic_given implication) <*> go (ic_wanted implication)
    isKept var = getTyVar_maybe (substTyUnchecked loose (mkTyVarTy var)) == Just var
    -- A problem file has no variable multiplicity, so each takes the value that GHC found.
    settled ty = do
      let open = [var | var <- tyCoVarsOfTypeList ty, isTyVar var, isMetaTyVar var, isMultiplicityTy (tyVarKind var)]
          orMany value = if maybe False isMetaTyVar (getTyVar_maybe value) then manyDataConTy else value
      values <- mapM (fmap orMany . zonked . mkTyVarTy) open
      pure (substTyUnchecked loose (substTyWithUnchecked open values ty))
    named = \case
      SigSkol (FunSigCtxt name _) _ _ -> Just (getOccString name)
      SigSkol (PatSynCtxt name) _ _ -> Just (getOccString name)
      SigSkol (InfSigCtxt name) _ _ -> Just (getOccString name)
      InferSkol ((name, _) : _) -> Just (getOccString name)
      RuleSkol name -> Just ("rule " ++ unpackFS name)
      _ -> Nothing
    opened (PatSkol constructor _) at = Just (Match (placeOf at) (getOccString (constructor :: ConLike)) (around at))
    opened _ _ = Nothing
    around at = case reverse [(whole, name) | (whole, name) <- bindings, whole `containsSpan` at] of
      (whole, name) : _ | isNothing (lookup name signed), name `notElem` methods -> Just (placeOf whole, getOccString name)
      _ -> Nothing
    bindings = [(whole, name) | binding@(L _ FunBind {fun_id = L _ name}) <- partsOf group :: [LHsBind GhcRn], Just whole <- [spanOf binding]]
    signed = signatures group
    methods = [name | L _ FunBind {fun_id = L _ name} <- partsOf (hs_tyclds group) :: [LHsBind GhcRn], isExternalName name]
