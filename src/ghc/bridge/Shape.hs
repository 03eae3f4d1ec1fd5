{-# LANGUAGE LambdaCase #-}

-- | GHC's types as a problem file has them.
module Shape (Shape (..), boxedFamily, byLevity, ofConstants, parts, shape, withoutVisibility) where

import Data.Char (isAscii, isPrint, ord)
import Data.Maybe (fromMaybe, isJust)
import Declared
import GHC.Data.FastString (unpackFS)
import GHC.Core.DataCon (promoteDataCon)
import GHC.Core.Unify (tcMatchTy)
import GHC.Types.Var (VarBndr (..), updateTyVarKind)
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
  -- No type has the context `[()]`, so that tells `forall a ->` from `forall a.`.
  ForAllTy (Bndr var Required) inner -> Bound var (mkContext (mkListTy unitTy) inner)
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

-- | A constructor's kind says only where its arguments go.
withoutVisibility :: Type -> Type
withoutVisibility ty = case fromMaybe ty (expandSynonym ty) of
  ForAllTy (Bndr var _) inner -> ForAllTy (Bndr var Specified) (withoutVisibility inner)
  FunTy flag multiplicity from to -> FunTy flag multiplicity from (withoutVisibility to)
  _ -> ty

-- | A pattern @f x@ may match @LiftedRep@ and @Constraint@, which a problem file has as constants. So the
-- equation is preceded by its instances at those.
ofConstants :: Axiom -> [Axiom]
ofConstants axiom = concat [ofConstants (instantiated found) | part <- concatMap applications (patterns axiom), Just found <- map (tcMatchTy part) [liftedRepTy, constraintKind]] ++ [axiom]
  where
    applications ty = [ty | Applied _ _ <- [shape ty]] ++ concatMap applications (parts (shape ty))
    instantiated found = substituted (substTyUnchecked found) axiom

substituted :: (Type -> Type) -> Axiom -> Axiom
substituted put axiom = axiom {binders = [updateTyVarKind put var | var <- binders axiom, getTyVar_maybe (put (mkTyVarTy var)) == Just var], patterns = map put (patterns axiom), reduct = put (reduct axiom)}

-- | A pattern cannot have that family, so an equation that matches any levity becomes one for each.
byLevity :: Axiom -> [Axiom]
byLevity axiom = case concatMap levities (patterns axiom) of
  var : _ -> concat [byLevity (substituted (substTyWithUnchecked [var] [levity]) axiom) | (levity, _) <- boxedFamily]
  [] -> [axiom]
  where
    levities ty = case shape ty of
      Boxed levity -> [var | Variable var <- [shape levity]]
      other -> concatMap levities (parts other)
