{-# LANGUAGE LambdaCase #-}

-- | GHC's types as a problem file has them.
module Shape (Shape (..), boxedFamily, byLevity, parts, shape) where

import Data.Char (isAscii, isPrint, ord)
import Data.Maybe (isJust)
import Declared
import GHC.Data.FastString (unpackFS)
import GHC.Core.DataCon (promoteDataCon)
import GHC.Types.Var (updateTyVarKind)
import Version

-- | A type without its synonyms and casts.
data Shape = Variable TyVar | Applied Type Type | Con TyCon [Type] | Boxed Type | Arrow String Type Type | Bound TyVar Type | Word String

shape :: Type -> Shape
shape ty | Just rep <- isConstraintOf ty, isLiftedRuntimeRep rep || maybe False isFlexible (getTyVar_maybe rep) = Word "Constraint"
shape ty | Just expanded <- expandSynonym ty = shape expanded
shape ty = case ty of
  _ | isJust (splitBoxed ty), isLiftedRuntimeRep ty -> Word "'LiftedRep"
  _ | Just levity <- splitBoxed ty, not (maybe False isPromotedDataCon (tyConAppTyCon_maybe levity)) -> Boxed levity
  TyVarTy var -> Variable var
  AppTy f x -> Applied f x
  TyConApp con [rep] | builtinName con == Just "TYPE", isLiftedRuntimeRep rep -> Word "Type"
  TyConApp con (multiplicity : args) | con == linearArrow && isMany multiplicity -> function args
  TyConApp con args -> Con con args
  ForAllTy bound inner -> Bound (binderVar bound) inner
  FunTy _ multiplicity from to
    | isContext ty -> Arrow " => " from to
    | isMany multiplicity -> function [getRuntimeRep from, getRuntimeRep to, from, to]
    | otherwise -> Con linearArrow [multiplicity, getRuntimeRep from, getRuntimeRep to, from, to]
  LitTy _ -> Word (foldMap show (isNumLitTy ty) ++ foldMap (show . unpackFS) (isStrLitTy ty) ++ foldMap character (characterLiteral ty))
  CastTy inner _ -> shape inner
  -- GHC takes any two proofs to be equal.
  CoercionTy _ -> Word "()"
  where
    function [left, right, from, to] | all isLiftedRuntimeRep [left, right] = Arrow " -> " from to
    function args = Con unrestrictedFunTyCon args
    character c = if isAscii c && isPrint c then show c else "'\\" ++ show (ord c) ++ "'"

parts :: Shape -> [Type]
parts = \case
  Applied f x -> [f, x]
  Con _ args -> args
  Boxed levity -> levity : concatMap (\(value, rep) -> [value, rep]) boxedFamily
  Arrow _ from to -> [from, to]
  Bound var inner -> [tyVarKind var, inner]
  _ -> []

-- | Since GHC 9.2 @LiftedRep@ is @BoxedRep Lifted@, but a problem file has it as a constant. So where the levity
-- is open, @BoxedRep@ is written as an injective family with these equations.
boxedFamily :: [(Type, Type)]
boxedFamily = do
  TyConApp boxed [lifted] <- [expandTypeSynonyms liftedRepTy]
  levity <- maybe [] (map (mkTyConTy . promoteDataCon) . tyConDataCons) (tyConAppTyCon_maybe (typeKind lifted))
  pure (levity, mkTyConApp boxed [levity])

-- | A pattern cannot have that family, so an equation that matches any levity becomes one for each.
byLevity :: Axiom -> [Axiom]
byLevity axiom = case concatMap levities (patterns axiom) of
  var : _ -> concat [byLevity (at (substTyWithUnchecked [var] [levity]) var) | (levity, _) <- boxedFamily]
  [] -> [axiom]
  where
    levities ty = case shape ty of
      Boxed levity -> [var | Variable var <- [shape levity]]
      other -> concatMap levities (parts other)
    at put var = axiom {binders = [updateTyVarKind put other | other <- binders axiom, other /= var], patterns = map put (patterns axiom), reduct = put (reduct axiom)}
