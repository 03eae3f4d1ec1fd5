{-# LANGUAGE LambdaCase #-}

-- | From GHC's constraints to equalities alone.
--
-- An equality is kept as it was generated. A class constraint gives way to the equalities that it
-- implies, and here GHC's own solution enters: it says which instance or Given serves, and what a
-- constraint family reduces to.
module Equalities (Block (..), Flavour (..), Line (..), Relation (..), equalities, relationTypes) where

import Control.Monad
import Data.List (tails)
import Data.Maybe
import Declared
import GHC.Builtin.Names (hasFieldClassName)
import GHC.Core.TyCo.FVs (tyCoVarsOfTypesList)
import GHC.Core.Unify (tcMatchTys)
import GHC.Driver.Session (getDynFlags)
import GHC.Tc.Instance.Class (ClsInstResult (..), matchGlobalInst)
import GHC.Tc.Utils.Env (tcGetInstEnvs)
import GHC.Tc.Utils.TcMType (newMetaTyVarsX)
import GHC.Tc.Utils.TcType (TcLevel (..), isTyFamFree, transSuperClasses)
import Generate hiding (equation)
import qualified Generate
import Version

data Flavour = Given | Derived | Wanted deriving (Eq)

data Relation = Relation EqRel Type Type

data Line
  = Equal Flavour (Maybe Place) Relation
  | Quantified [TyVar] [Relation] Relation
  | Nested Block
  | -- | Something that bears on equalities and that a problem file cannot say.
    Omitted String

data Block = Block {title :: Maybe String, match :: Maybe Match, depth :: Int, rigid :: [TyVar], body :: [Line]}

relationTypes :: Relation -> [Type]
relationTypes (Relation _ left right) = [left, right]

-- | A constraint as it was generated, and as GHC solved it.
data Both = Both PredType PredType

data Context = Context
  { environment :: Environment,
    here :: Int,
    -- | The Givens that equate a variable with a type.
    refinement :: Substitution,
    -- | Those that equate a call with one.
    results :: [(Type, Type)],
    -- | The Givens that are no equalities, with their superclasses.
    assumed :: [Both],
    -- | The class constraints on the way to this one. An instance may need itself.
    path :: [PredType],
    -- | How many more instances may be followed for the constraint in hand.
    allowance :: TcRef Int
  }

-- | How many instances deep a class constraint is followed.
reach :: Int
reach = 60

equalities :: Environment -> Constraints -> TcM [Line]
equalities env top = newTcRef 0 >>= \left -> constraints (Context env 0 noSubstitution [] [] [] left) top

equation :: PredType -> Maybe Relation
equation = fmap (\(rel, left, right) -> Relation rel left right) . Generate.equation

equal :: Flavour -> Maybe Place -> Relation -> [Line]
equal flavour at relation@(Relation rel left right)
  | isMultiplicityTy (typeKind left) = [Omitted "equalities of multiplicities" | not (eqType left right)]
  | rel == NomEq && flavour == Given && eqType left right = []
  | otherwise = Equal flavour at relation : [Omitted "variable multiplicities" | any (isMultiplicityTy . tyVarKind) (filter isTyVar (tyCoVarsOfTypesList [left, right]))]

judged :: Context -> PredType -> TcM Both
judged context predicate = Both predicate . refine context <$> zonked predicate

refine :: Context -> Type -> Type
refine context ty = if null (results context) then plain ty else iterate (plain . replace) (plain ty) !! 3
  where
    plain whole = normalise (environment context) (iterate (substTyUnchecked (refinement context)) whole !! 4)
    replace = \case
      call | (_, result) : _ <- filter (eqType call . plain . fst) (results context) -> result
      TyConApp con args -> mkTyConApp con (map replace args)
      AppTy function arg -> mkAppTy (replace function) (replace arg)
      other -> other

constraints :: Context -> Constraints -> TcM [Line]
constraints context (Constraints simple nested) = do
  goals <- forM simple $ \(at, isHint, predicate) -> (,,) at (if isHint then Derived else Wanted) <$> judged context predicate
  own <- forM goals $ \(at, flavour, goal) -> writeTcRef (allowance context) 2000 >> want context flavour at goal
  let related = [line | (at, _, goal) : others <- tails (filter (\(_, _, Both written _) -> hasDependency written) goals), (_, _, other) <- others, line <- dependencies at goal other]
  inner <- mapM (scope context) nested
  pure (concat own ++ related ++ map Nested inner)

scope :: Context -> Scope -> TcM Block
scope outer (Scope named opening at vars given inner) = do
  values <- mapM zonked (concatMap (\predicate -> predicate : transSuperClasses predicate) given)
  let relations = mapMaybe equation values
      isCall = maybe False isTypeFamilyTyCon . tyConAppTyCon_maybe
      calls = [(call, result) | Relation NomEq left right <- relations, (call, result) <- [(left, right), (right, left)], isCall call, isTyFamFree result, isNothing (getTyVar_maybe result)]
      context = outer {here = at, refinement = foldl learn (refinement outer) relations, results = calls ++ results outer}
      -- An outer constraint family may reduce under the new equalities.
      again = [Both written (refine context value) | Both written value <- assumed outer]
      woken = [Both value value | (Both _ old, Both _ value) <- zip (assumed outer) again, isStuck old, not (isStuck value)]
  stated <- mapM (judged context) given
  let (lines', known) = foldMap (assume context (matchedAt <$> opening)) (stated ++ woken)
  Block named opening at vars . (lines' ++) <$> constraints context {assumed = known ++ again} inner
  where
    learn known (Relation NomEq left right)
      | [Just (con, args), Just (con', args')] <- map (splitTyConApp_maybe . substTyUnchecked known) [left, right], con == con', isInjectiveTyCon con Nominal =
          foldl learn known (zipWith (Relation NomEq) args args')
    learn known (Relation NomEq left right) = fromMaybe known (msum [bind known left right, bind known right left])
    learn known _ = known
    bind known side other = do
      var <- getTyVar_maybe (substTyUnchecked known side)
      let value = substTyUnchecked known other
      extendTvSubstAndInScope known var value <$ guard (not (var `elemVarSet` tyCoVarsOfType value))

isStuck :: PredType -> Bool
isStuck predicate = case classifyPredType predicate of
  IrredPred _ -> True
  _ -> False

-- | A class may be its own superclass, twice over, so each is followed only a few times on one path.
assume :: Context -> Maybe Place -> Both -> ([Line], [Both])
assume context at both@(Both written value) = case classifyPredType written of
  _ | Just relation <- equation written -> (equal Given at relation, [])
  ClassPred cls args
    | length (filter (isOf cls) (path context)) > (if isCTupleClass cls then reach else 2) -> ([Omitted "superclasses beyond the depth followed"], [both])
    | otherwise ->
        let supers = map (substTyWithUnchecked (classTyVars cls) args) (classSCTheta cls)
            fresh = [super | super <- supers, not (any (eqType super) (written : path context))]
            deeper = context {path = written : path context}
         in ([], [both]) <> foldMap (\super -> assume deeper at (Both super (refine context super))) fresh
  ForAllPred vars premises conclusion ->
    let quantified relation = maybe (Omitted "quantified Givens with a class premise") (\given -> Quantified vars given relation) (mapM equation premises)
        implied = maybe (mapMaybe equation (filter isClassPred (transSuperClasses conclusion))) pure (equation conclusion)
     in (map quantified implied, [both])
  _ | isStuck value -> ([], [both])
  _ -> assume context at (Both value value)

isOf :: Class -> PredType -> Bool
isOf cls predicate = fmap fst (getClassPredTys_maybe predicate) == Just cls

want :: Context -> Flavour -> Place -> Both -> TcM [Line]
want context flavour at goal@(Both written value) = do
  left <- readTcRef (allowance context) <* updTcRef (allowance context) pred
  case (classifyPredType written, classifyPredType value) of
    _ | Just relation <- equation written -> pure (equal flavour (Just at) relation)
    _ | any (eqType value) (path context) -> pure []
    _ | left <= 0 || length (path context) > reach -> pure [Omitted "instances beyond the depth followed"]
    (ForAllPred vars premises conclusion, _) -> do
      let inner = Constraints [(at, flavour == Derived, conclusion)] []
          deeper = context {path = value : path context}
      if isAssumed then pure [] else pure . Nested <$> scope deeper (Scope Nothing Nothing (here context + 1) vars premises inner)
    (IrredPred _, IrredPred _) -> pure [Omitted "constraints that GHC does not reduce" | not isAssumed]
    (IrredPred _, _) -> want context flavour at (Both value value)
    (ClassPred cls args, ClassPred _ values)
      -- The innermost binding of an implicit parameter hides the others.
      | isIPClass cls -> pure (concatMap (dependencies at goal) (take 1 (filter (agrees cls values) (assumed context))))
      | otherwise -> do
          -- `a ~ b` has a primitive twin as its superclass, which says nothing new.
          let above = [relation | not (isCTupleClass cls), Just relation <- map equation (filter isClassPred (transSuperClasses written))]
              classes = goal : [Both super (refine context super') | not (isCTupleClass cls), (super, super') <- zip (transSuperClasses written) (transSuperClasses value)]
              fromGivens = [line | one <- classes, given <- assumed context, line <- dependencies at one given]
          envs <- tcGetInstEnvs
          fromInstances <- case onlyInstance envs cls values of
            _ | isAssumed -> premisesOfGiven
            _ | isCTupleClass cls -> concat <$> zipWithM (\part whole -> want context flavour at (Both part whole)) args values
            _ | className cls == hasFieldClassName, Just lines' <- field cls args values -> lines'
            Just found -> through cls args values (instanceSig found)
            Nothing -> concat <$> mapM (against envs) classes
          pure (concatMap (equal Derived (Just at)) above ++ fromGivens ++ fromInstances)
    _ -> pure []
  where
    isAssumed = not (null servers)
    -- What each Given that serves asks for in turn.
    servers = [[] | Both _ given <- assumed context, eqType given value] ++ [needs | Both _ given <- assumed context, Just needs <- [covers (classifyPredType given)]]
    covers (ForAllPred vars premises stated) = listToMaybe $ do
      conclusion <- stated : transSuperClasses stated
      found <- maybeToList (tcMatchTys [conclusion] [value])
      guard (all (isKept found) (filter (`notElem` vars) (tyCoVarsOfTypesList [conclusion])))
      pure [substTyUnchecked found premise | premise <- premises, all (`elem` tyCoVarsOfTypesList [conclusion]) (filter (`elem` vars) (tyCoVarsOfTypesList [premise]))]
    covers _ = Nothing
    premisesOfGiven = concat <$> mapM (\premise -> want context {path = value : path context} flavour at (Both premise (refine context premise))) (concat (take 1 servers))
    isKept found var = eqType (substTyUnchecked found (mkTyVarTy var)) (mkTyVarTy var)
    agrees cls values (Both _ given) = case getClassPredTys_maybe given of
      Just (other, others) -> cls == other && and (take 1 (zipWith eqType values others))
      Nothing -> False
    through cls args values (vars, premises, _, heads) = do
      let deeper = context {path = value : path context}
          solution = fromMaybe noSubstitution (tcMatchTys heads values)
          matched' = tcMatchTys heads args
      instantiate <- completing context matched' vars heads
      let determined = concatMap snd (snd (classTvsFds cls))
          choice = [(if var `elem` determined then Derived else flavour, Relation NomEq arg (instantiate wanted)) | isNothing matched', (var, arg, wanted) <- zip3 (classTyVars cls) args heads]
      needed <- forM premises $ \premise -> want deeper flavour at (Both (instantiate premise) (refine context (substTyUnchecked solution premise)))
      -- The instance's head matters only if it decides something, or its context is about equality.
      let matters = any isEquality (concat needed) || not (null determined)
      pure ([line | matters, (how, relation) <- choice, line <- equal how (Just at) relation] ++ concat needed)
    -- An instance that agrees on what determines suggests the rest, even where it does not match.
    against envs (Both own solved) = fmap concat . sequence $ do
      (cls, args) <- maybeToList (getClassPredTys_maybe own)
      (_, values) <- maybeToList (getClassPredTys_maybe solved)
      (from, to) <- snd (classTvsFds cls)
      (vars, _, _, heads) <- map instanceSig (classInstances envs cls)
      let at' positions types = [ty | (var, ty) <- zip (classTyVars cls) types, var `elem` positions]
      guard (isJust (tcMatchTys (at' from heads) (at' from values)))
      pure $ do
        instantiate <- completing context Nothing vars heads
        pure (concat (zipWith (\arg wanted -> equal Derived (Just at) (Relation NomEq arg (instantiate wanted))) (at' (from ++ to) args) (at' (from ++ to) heads)))
    -- GHC makes the instance of `HasField` from the record's declaration.
    field cls args values = case (reverse args, reverse values) of
      (result : record : _, _ : known : others) | isJust (tyConAppTyCon_maybe known) -> Just $ do
        flags <- getDynFlags
        envs <- tcGetInstEnvs
        let subject = if tyConAppTyCon_maybe record == tyConAppTyCon_maybe known then record else known
        setTcLevel (TcLevel (here context)) (matchGlobalInst flags False cls (reverse (result : subject : others))) >>= \case
          _ | Just found <- onlyInstance envs cls values -> through cls args values (instanceSig found)
          OneInst {cir_new_theta = needs} -> pure (concatMap (equal flavour (Just at)) (mapMaybe equation needs))
          _ -> pure []
      _ -> Nothing
    isEquality = \case
      Omitted _ -> False
      Nested block -> any isEquality (body block)
      _ -> True

-- | Instantiates an instance's variables by a match of its head, and the rest afresh.
completing :: Context -> Maybe Substitution -> [TyVar] -> [Type] -> TcM (Type -> Type)
completing context found vars heads = substTyUnchecked . fst <$> setTcLevel (TcLevel (here context)) (newMetaTyVarsX (fromMaybe noSubstitution found) open)
  where
    open = if isJust found then filter (`notElem` tyCoVarsOfTypesList heads) vars else vars

hasDependency :: PredType -> Bool
hasDependency = maybe False (not . null . snd . classTvsFds . fst) . getClassPredTys_maybe

-- | What a functional dependency makes of two constraints that agree on what determines.
dependencies :: Place -> Both -> Both -> [Line]
dependencies at (Both written value) (Both written' value') = case mapM getClassPredTys_maybe [written, value, written', value'] of
  Just [(cls, args), (_, values), (cls', args'), (_, values')] | cls == cls' -> do
    let positions vars = [index | (index, var) <- zip [0 ..] (classTyVars cls), var `elem` vars]
    (from, to) <- snd (classTvsFds cls)
    guard (and [eqType (values !! index) (values' !! index) | index <- positions from])
    index <- positions to
    guard (not (eqType (args !! index) (args' !! index)))
    equal Derived (Just at) (Relation NomEq (args !! index) (args' !! index))
  _ -> []
