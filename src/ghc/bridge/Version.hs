{-# LANGUAGE CPP #-}

-- | All that differs between versions of GHC. It is written for 9.0, 9.6 and 9.10, and another
-- version gets the nearest of those.
module Version
  ( module X,
    ambiguityCheck,
    characterLiteral,
    derivingPlugin,
    expandSynonym,
    exportsIn,
    familyModules,
    idSignature,
    isConstraintOf,
    isContext,
    isMany,
    isSuggestion,
    linearArrow,
    loadedInstances,
    localId,
    locationOf,
    mkContext,
    natKind,
    onlyInstance,
    orderingOfNaturals,
    readEnvironment,
    reduceOnce,
    splitBoxed,
    Substitution,
    noSubstitution,
    installedUnits,
    visibilities,
    zonked,
    zonkedConstraints,
  )
where

import Control.Monad (void)
import qualified GHC
import GHC.Builtin.Types as X
import GHC.Builtin.Types.Literals as X
import GHC.Builtin.Types.Prim as X
import GHC.Core.Class as X
import GHC.Core.FamInstEnv as X
import GHC.Core.InstEnv as X
import GHC.Core.Predicate as X
import GHC.Core.TyCo.Rep as X (TyLit (..), Type (..), scaledThing)
import GHC.Core.TyCon as X
import GHC.Hs
import GHC.Plugins as Plugins hiding (TcPlugin)
import GHC.Tc.Types.Constraint as X hiding (CtFlavour (..))
import GHC.Tc.Types.Evidence (EvTerm)
import GHC.Tc.Types.Origin as X
import GHC.Tc.Utils.Monad as X
import GHC.Tc.Utils.Unify
import GHC.Types.Avail (AvailInfo)
import GHC.Types.Name as X hiding (varName)
import GHC.Types.Var.Set as X
import GHC.Core.Type as X
#if __GLASGOW_HASKELL__ >= 904
import GHC.Core.Reduction (reductionReducedType)
import GHC.Types.Fixity as X (Fixity (..), FixityDirection (..))
import GHC.Types.TyThing as X (TyThing (..))
import GHC.Unit.External (eps_fam_inst_env)
import GHC.Unit.Module.Deps (dep_finsts)
import GHC.Core.TyCo.Compare as X (eqType)
#else
import GHC.Types.Basic as X (Fixity (..), FixityDirection (..))
#endif
#if __GLASGOW_HASKELL__ >= 908
import GHC.Tc.Types.LclEnv (getLclEnvTypeEnv)
import GHC.Tc.Zonk.TcType (zonkTcType, zonkWC)
#else
import GHC.Tc.Utils.TcMType (zonkTcType, zonkWC)
#endif

-- | What a signature must meet to be unambiguous.
ambiguityCheck :: Name -> Type -> TcM ()
characterLiteral :: Type -> Maybe Char

-- | A plugin that is offered each stuck Wanted, and may prove it.
derivingPlugin :: ([Ct] -> TcM [(EvTerm, Ct)]) -> TcPlugin
expandSynonym :: Type -> Maybe Type
exportsIn :: GHC.ModIface -> [AvailInfo]
exportsIn = GHC.mi_exports

-- | The family instances of the interfaces that have been read.
loadedInstances :: GHC.Ghc [FamInst]
loadedInstances = famInstEnvElts . eps_fam_inst_env <$> (GHC.getSession >>= liftIO . hscEPS)

-- | The modules with family instances that a module imports, directly or not.
familyModules :: GHC.ModIface -> [Module]
familyModules = dep_finsts . GHC.mi_deps
idSignature :: Id -> LSig GhcRn
installedUnits :: GHC.Ghc [UnitInfo]

-- | The representation of a kind of constraints.
isConstraintOf :: Type -> Maybe Type

-- | Is this function type a @=>@?
isContext :: Type -> Bool
isMany :: Type -> Bool

-- | Is it a Derived?
isSuggestion :: Ct -> Bool
linearArrow, natKind :: TyCon
mkContext :: Type -> Type -> Type
noSubstitution :: Substitution

-- | The instance that GHC chooses, if no other could come to match.
onlyInstance :: InstEnvs -> Class -> [Type] -> Maybe ClsInst

-- | The built-in family @<=?@, which later versions define by @CmpNat@.
orderingOfNaturals :: [TyCon]

-- | Sets a session up as @ghc@ would, with the packages of the nearest environment file.
readEnvironment :: GHC.Ghc ()
reduceOnce :: FamInstEnvs -> TyCon -> [Type] -> Maybe Type

-- | The levity of a boxed representation.
splitBoxed :: Type -> Maybe Type

-- | For each argument, whether it is written.
visibilities :: TyCon -> [Type] -> [Bool]

#if __GLASGOW_HASKELL__ >= 904
type Substitution = Subst
ambiguityCheck name ty = void (tcSubTypeAmbiguity (InfSigCtxt name) ty ty)
characterLiteral = isCharLitTy
derivingPlugin grant = TcPlugin (pure ()) (\_ _ _ stuck -> (`TcPluginOk` []) <$> unsafeTcPluginTcM (grant stuck)) (const emptyUFM) pure
expandSynonym = coreView
idSignature = noLocA . XSig . IdSig
installedUnits = listUnitInfo . hsc_units <$> GHC.getSession
isConstraintOf ty = case ty of { TyConApp con [rep] | con == cONSTRAINTTyCon -> Just rep; _ -> Nothing }
isContext ty = case ty of { FunTy flag _ _ _ -> isInvisibleFunArg flag; _ -> False }
isMany = isManyTy
isSuggestion = const False
linearArrow = fUNTyCon
mkContext = FunTy FTF_C_T manyDataConTy
natKind = naturalTyCon
noSubstitution = emptySubst
onlyInstance envs cls args = case lookupInstEnv False envs cls args of { ([(found, _)], others, _) | null (getPotentialUnifiers others) -> Just found; _ -> Nothing }
orderingOfNaturals = []
readEnvironment = do { logger <- GHC.getLogger; (flags, _, _) <- GHC.getSessionDynFlags >>= \initial -> GHC.parseDynamicFlags logger initial []; void (GHC.setSessionDynFlags flags) }
reduceOnce envs con args = reductionReducedType <$> reduceTyFamApp_maybe envs Nominal con args
splitBoxed ty = case ty of { TyConApp con [levity] | con == boxedRepDataConTyCon -> Just levity; _ -> Nothing }
visibilities con = map (== Required) . tyConForAllTyFlags con
#else
type Substitution = TCvSubst
ambiguityCheck name ty = void (tcSubTypeSigma (InfSigCtxt name) ty ty)
characterLiteral = const Nothing
derivingPlugin grant = TcPlugin (pure ()) (\_ _ _ stuck -> (`TcPluginOk` []) <$> unsafeTcPluginTcM (grant stuck)) pure
expandSynonym = tcView
idSignature = noLoc . IdSig noExtField
installedUnits = listUnitInfo . unitState <$> GHC.getSessionDynFlags
isConstraintOf ty = case ty of { TyConApp con [] | con == constraintKindTyCon -> Just liftedRepTy; _ -> Nothing }
isContext ty = case ty of { FunTy InvisArg _ _ _ -> True; _ -> False }
isMany = isManyDataConTy
isSuggestion = isDerivedCt
linearArrow = funTyCon
mkContext = FunTy InvisArg manyDataConTy
natKind = typeNatKindCon
noSubstitution = emptyTCvSubst
onlyInstance envs cls args = case lookupInstEnv False envs cls args of { ([(found, _)], [], _) -> Just found; _ -> Nothing }
orderingOfNaturals = [typeNatLeqTyCon]
readEnvironment = do { (flags, _, _) <- GHC.getSessionDynFlags >>= (`GHC.parseDynamicFlags` []); void (GHC.setSessionDynFlags flags) }
reduceOnce envs con args = snd <$> reduceTyFamApp_maybe envs Nominal con args
splitBoxed ty = case ty of { TyConApp con [] | con == liftedRepDataConTyCon -> Just ty; _ -> Nothing }
visibilities con = map (== Required) . tyConArgFlags con
#endif

-- | A binding of the group that has just been checked.
localId :: TcLclEnv -> Name -> Maybe Id
localId env name = case lookupNameEnv (typeEnvOf env) name of
  Just ATcId {tct_id = var} -> Just var
  _ -> Nothing

typeEnvOf :: TcLclEnv -> TcTypeEnv
locationOf :: Implication -> RealSrcSpan

-- | The type with the values that GHC's solver found for its variables.
zonked :: Type -> TcM Type
zonkedConstraints :: WantedConstraints -> TcM WantedConstraints

#if __GLASGOW_HASKELL__ >= 908
typeEnvOf = getLclEnvTypeEnv
locationOf = getCtLocEnvLoc . ic_env
zonked = liftZonkM . zonkTcType
zonkedConstraints = liftZonkM . zonkWC
#else
typeEnvOf = tcl_env
locationOf = tcl_loc . ic_env
zonked = zonkTcType
zonkedConstraints = zonkWC
#endif
