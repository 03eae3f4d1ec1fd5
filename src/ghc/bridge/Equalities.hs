{-# LANGUAGE LambdaCase #-}

-- | From GHC's constraints to equalities alone.
--
-- An equality is kept as it was generated. A class constraint gives way to the equalities that it
-- implies, and here GHC's own solution enters: it says which instance or Given serves, and what a
-- constraint family reduces to.
module Equalities (Block (..), Flavour (..), Line (..), Relation (..), equalities, relationTypes) where

import Compiler
import Control.Monad
import Data.List (tails)
import Data.Maybe

data Flavour = Given | Derived | Wanted deriving (Eq)

data Relation = Relation EqRel Type Type

data Line
  = Equal Flavour (Maybe Place) Relation
  | Quantified [TyVar] [Relation] Relation
  | Nested Block
  | -- | Something that bears on equalities and that a problem file cannot say.
    Omitted String

data Block = Block {name :: Maybe String, depth :: Int, rigid :: [TyVar], body :: [Line]}

relationTypes :: Relation -> [Type]
relationTypes (Relation _ left right) = [left, right]

-- | A constraint as it was generated, and as GHC solved it.
data Both = Both PredType PredType

data Context = Context
  { environment :: Environment,
    here :: Int,
    -- | The Givens that equate a variable with a type.
    refinement :: TCvSubst,
    -- | The Givens that are no equalities, with their superclasses.
    assumed :: [Both],
    -- | The class constraints on the way to this one. An instance may need itself.
    path :: [PredType]
  }

-- | How many instances or superclasses deep a class constraint is followed.
reach :: Int
reach = 60

equalities :: Environment -> Constraints -> TcM [Line]
equalities env = constraints (Context env 0 emptyTCvSubst [] [])

equation :: PredType -> Maybe Relation
equation predicate = case classifyPredType predicate of
  EqPred rel left right -> Just (Relation rel left right)
  ClassPred cls args | right : left : _ <- reverse args -> (\rel -> Relation rel left right) <$> lookup cls classes
  _ -> Nothing
  where
    classes = [(eqClass, NomEq), (heqClass, NomEq), (coercibleClass, ReprEq)]

-- | With the kinds first, where they are not plainly the same.
equal :: Flavour -> Maybe Place -> Relation -> [Line]
equal flavour at relation@(Relation rel left right)
  | isMultiplicityTy (typeKind left) = [Omitted "equalities of multiplicities"]
  | rel == NomEq && flavour /= Wanted && tcEq left right = []
  | otherwise = [Equal flavour at relation]
  where
    tcEq a b = eqType a b && isNothing at

judged :: Context -> PredType -> TcM Both
judged context predicate = Both predicate . refine context <$> solved predicate

refine :: Context -> Type -> Type
refine context ty = normalise (environment context) (iterate (substTyUnchecked (refinement context)) ty !! 4)

constraints :: Context -> Constraints -> TcM [Line]
constraints context (Constraints simple nested) = do
  goals <- forM simple $ \(at, isDerived, predicate) -> (,,) at (if isDerived then Derived else Wanted) <$> judged context predicate
  own <- forM goals $ \(at, flavour, goal) -> want context flavour at goal
  let related = [line | (at, _, goal) : others <- tails goals, (_, _, other) <- others, line <- dependencies at goal other]
  inner <- mapM (scope context) nested
  pure (concat own ++ related ++ map Nested inner)

scope :: Context -> Scope -> TcM Block
scope outer (Scope named at vars given inner) = do
  values <- mapM solved (concatMap (\predicate -> predicate : superclasses predicate) given)
  let context = outer {here = at, refinement = foldl learn (refinement outer) (mapMaybe equation values)}
      -- An outer constraint family may reduce under the new equalities.
      again = [Both written (refine context value) | Both written value <- assumed outer]
      woken = [Both value value | (Both _ old, Both _ value) <- zip (assumed outer) again, isStuck old, not (isStuck value)]
  stated <- mapM (judged context) given
  let (lines', known) = foldMap (assume context reach) (stated ++ woken)
  Block named at vars . (lines' ++) <$> constraints context {assumed = known ++ again} inner
  where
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

assume :: Context -> Int -> Both -> ([Line], [Both])
assume context fuel both@(Both written value) = case classifyPredType written of
  _ | Just relation <- equation written -> (equal Given Nothing relation, [])
  _ | fuel == 0 -> ([Omitted "superclasses beyond the depth followed"], [])
  ClassPred cls args ->
    let supers = map (substTyWithUnchecked (classTyVars cls) args) (classSCTheta cls)
        fresh = [super | super <- supers, not (any (eqType super) (written : path context))]
        deeper = context {path = written : path context}
     in ([], [both]) <> foldMap (\super -> assume deeper (fuel - 1) (Both super (refine context super))) fresh
  ForAllPred vars premises conclusion ->
    let quantified relation = maybe (Omitted "quantified Givens with a class premise") (\given -> Quantified vars given relation) (mapM equation premises)
     in (map quantified (maybe (mapMaybe equation (superclasses conclusion)) pure (equation conclusion)), [])
  _ | isStuck value -> ([], [both])
  _ -> assume context (fuel - 1) (Both value value)

want :: Context -> Flavour -> Place -> Both -> TcM [Line]
want context flavour at goal@(Both written value) = case (classifyPredType written, classifyPredType value) of
  _ | Just relation <- equation written -> pure (equal flavour (Just at) relation)
  _ | any (eqType value) (path context) -> pure []
  _ | length (path context) > reach -> pure [Omitted "instances beyond the depth followed"]
  (ForAllPred vars premises conclusion, _) -> do
    let inner = Constraints [(at, flavour == Derived, conclusion)] []
    pure . Nested <$> scope context (Scope Nothing (here context + 1) vars premises inner)
  (IrredPred _, IrredPred _) -> pure [Omitted "constraints that GHC does not reduce" | not isAssumed]
  (IrredPred _, _) -> want context flavour at (Both value value)
  (ClassPred cls args, ClassPred _ values)
    | isIPClass cls -> pure []
    | otherwise -> do
        let implied = concatMap (equal Derived (Just at)) [relation | not (isCTuple cls), Just relation <- map equation (classesAbove written)]
            fromGivens = concatMap (dependencies at goal) (assumed context)
        chosen <- if isAssumed then pure Nothing else instanceFor cls values
        ((implied ++ fromGivens) ++) <$> maybe (pure []) (through cls args values) chosen
  _ -> pure []
  where
    isAssumed = any (\(Both _ given) -> eqType given value) (assumed context)
    isCTuple = isCTupleTyConName . className
    -- `a ~ b` has a primitive twin as its superclass, which says nothing new.
    classesAbove = filter isClassPred . superclasses
    through cls args values (vars, premises, heads) = do
      let deeper = context {path = value : path context}
          solution = fromMaybe emptyTCvSubst (matchAll heads values)
          matched = matchAll heads args
          open = filter (\var -> maybe True (notElemTCvSubst var) matched) vars
      fresh <- freshVariables (here context) open
      let instantiate = substTyUnchecked (maybe fresh (`unionTCvSubst` fresh) matched)
          determined = concatMap snd (snd (classTvsFds cls))
          choice = [(if var `elem` determined then Derived else flavour, Relation NomEq arg (instantiate wanted)) | isNothing matched, (var, arg, wanted) <- zip3 (classTyVars cls) args heads]
      needed <- forM premises $ \premise -> want deeper flavour at (Both (instantiate premise) (refine context (substTyUnchecked solution premise)))
      -- The instance's head matters only if it decides something, or its context is about equality.
      let matters = any isEquality (concat needed) || not (null determined)
      pure ([line | matters, (how, relation) <- choice, line <- equal how (Just at) relation] ++ concat needed)
    isEquality = \case
      Omitted _ -> False
      Nested block -> any isEquality (body block)
      _ -> True

-- | What a functional dependency makes of two constraints that agree on what determines.
dependencies :: Place -> Both -> Both -> [Line]
dependencies at (Both written value) (Both written' value') = case mapM getClassPredTys_maybe [written, value, written', value'] of
  Just [(cls, args), (_, values), (cls', args'), (_, values')] | cls == cls' && not (isIPClass cls) -> do
    let positions vars = [index | (index, var) <- zip [0 ..] (classTyVars cls), var `elem` vars]
    (from, to) <- snd (classTvsFds cls)
    guard (and [eqType (values !! index) (values' !! index) | index <- positions from])
    index <- positions to
    guard (not (eqType (args !! index) (args' !! index)))
    equal Derived (Just at) (Relation NomEq (args !! index) (args' !! index))
  _ -> []
