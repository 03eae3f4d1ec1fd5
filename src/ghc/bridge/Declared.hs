-- | What a module knows of its types: their equations, and the names that a problem file has for some.
module Declared (Axiom (..), Environment (..), axioms, builtinName, isFlexible, levelOf, moduleOf, normalise, primitive) where

import Control.Monad (guard)
import Data.Maybe
import GHC.Core.Coercion.Axiom
import GHC.Core.DataCon (dataConName)
import GHC.Tc.Utils.TcType (TcLevel (..), isMetaTyVar, tcTyVarLevel)
import GHC.Types.Basic (Boxity (..), TupleSort (..))
import GHC.Types.Var (isTcTyVar)
import GHC.Unit.Module (moduleName, moduleNameString)
import Version

-- | What a module can see where a group of its declarations ends.
data Environment = Environment {families :: FamInstEnvs, isVisible :: Name -> Bool}

-- | An equation of a family, or a newtype's unwrapping with its constructor.
data Axiom = Axiom {binders :: [TyVar], patterns :: [Type], reduct :: Type, constructor :: Maybe Name}

-- | The type as it is, if its reductions nest too deep to be sure of ending.
normalise :: Environment -> Type -> Type
normalise environment whole = fromMaybe whole (go (1000 :: Int) whole)
  where
    go 0 _ = Nothing
    go fuel ty | Just expanded <- expandSynonym ty = go fuel expanded
    go fuel ty = case ty of
      TyConApp con args
        | Just next <- step con args -> go (fuel - 1) next
        | otherwise -> mapM (go fuel) args >>= \normal -> maybe (Just (mkTyConApp con normal)) (go (fuel - 1)) (step con normal)
      AppTy f x -> mkAppTy <$> go fuel f <*> go fuel x
      FunTy flag multiplicity from to -> FunTy flag multiplicity <$> go fuel from <*> go fuel to
      CastTy inner proof -> (`mkCastTy` proof) <$> go fuel inner
      _ -> Just ty
    step con args = guard (isTypeFamilyTyCon con) >> reduceOnce (families environment) con args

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
    comparisons = [(con, ordering) | getOccString con `elem` words "CmpNat CmpSymbol CmpChar", con `elem` typeNatTyCons] ++ [(leq, atMost) | leq <- orderingOfNaturals]
    atMost = comparing [promotedTrueDataCon, promotedTrueDataCon, promotedFalseDataCon]

-- | How a problem file spells the constructors that it need not declare.
builtinName :: TyCon -> Maybe String
builtinName con
  -- `Solo` is a tuple of one, which has no brackets of its own.
  | con `elem` [tupleTyCon Boxed 1, promotedTupleDataCon Boxed 1] = Nothing
  | tyConTuple_maybe con == Just BoxedTuple = Just (commas (tyConArity con))
  | Just promoted <- isPromotedDataCon_maybe con, isPromotedTupleTyCon con, promoted == tupleOf (tyConArity con `div` 2) = Just ('\'' : commas (tyConArity con `div` 2))
  | otherwise = lookup con table
  where
    commas size = "(" ++ replicate (size - 1) ',' ++ ")"
    tupleOf = tupleDataCon Boxed
    table =
      [ (listTyCon, "[]"),
        (promotedNilDataCon, "'[]"),
        (promotedConsDataCon, "'(:)"),
        (tYPETyCon, "TYPE"),
        (runtimeRepTyCon, "RuntimeRep"),
        (natKind, "Nat"),
        (typeSymbolKindCon, "Symbol")
      ]
