-- | The reader's table of the types that installed packages export, from their interfaces.
-- @src/haskell/library/mod.rs@ describes the two files.
module Interfaces (writeTable) where

import Control.Monad (forM, forM_, guard, unless)
import Data.Char (isAlpha)
import Data.Function (on)
import Data.List (groupBy, intercalate, sort, sortOn)
import qualified Data.Map as Map
import Data.Maybe (catMaybes, fromMaybe, isJust)
import qualified Data.Set as Set
import Declared (builtinName)
import GHC (Ghc, getInfo, getModuleInfo, modInfoIface, runGhc)
import GHC.Core.Coercion.Axiom (CoAxBranch (..), coAxiomBranches, coAxiomName, fromBranches)
import GHC.Plugins hiding (getModule, keyword, text, word, (<>))
import GHC.Tc.Utils.TcType (tcSplitMethodTy)
import GHC.Types.Avail (AvailInfo, availNames)
import System.Exit (die)
import qualified Version as Any (Fixity (..), FixityDirection (..), TyThing (..))
import Version (Class, Type (..), characterLiteral, classMethods, classSCTheta, classTyCon, expandSynonym, exportsIn, famInstAxiom, famInstTyCon, familyModules, fi_fam, installedUnits, loadedInstances, isConstraintOf, isContext, isMany, linearArrow, readEnvironment, scaledThing, splitBoxed)

-- | What the elaborator has built in. These go by their bare names.
builtIn :: Name -> Bool
builtIn name = origin name `elem` ["GHC.Types", "GHC.Prim"] && getOccString name `elem` names
  where
    names = words "Type Constraint TYPE RuntimeRep LiftedRep Any Nat Symbol Coercible ~ ~~"

-- | Those of GHC's own packages that the reader knows.
ownPackages :: [String]
ownPackages = words "array base bytestring containers deepseq exceptions ghc-prim mtl stm template-haskell text time transformers"

-- | @others.txt@ has the exports of the rest of 'ownPackages', by which the reader recognises a type that has moved.
-- With no packages named, the table is of all those.
writeTable :: FilePath -> FilePath -> [String] -> IO ()
writeTable libdir folder named = do
  (exports, others, declarations) <- runGhc (Just libdir) $ do
    units <- readEnvironment >> installedUnits
    forM_ packages $ \package -> do
      let versions = length (filter ((== package) . unitPackageNameString) units)
      unless (versions == 1) . liftIO . die $
        "`" ++ package ++ "` is " ++ if versions == 0 then "not installed" else "installed more than once"
    let modulesOf names = forM (sortOn (\(name, _, _) -> moduleNameString name) (concatMap (exposed names) units)) $ \(name, original, unit) -> do
          iface <- interfaceOf original
          pure (unwords [moduleNameString name, unitPackageNameString unit], foldMap exportsIn iface, original : foldMap familyModules iface)
    modules <- modulesOf packages
    own <- modulesOf (filter (`notElem` packages) ownPackages)
    mapM_ interfaceOf (Set.fromList [home | (_, _, homes) <- modules, home <- homes])
    instances <- filter (\i -> not (isGeneric (fi_fam i)) && isTypeFamilyTyCon (famInstTyCon i)) <$> loadedInstances
    let exported = Set.fromList [name | (_, avails, _) <- modules, name <- concatMap availNames avails]
        withInstances = Set.fromList (map (nameModule . coAxiomName . famInstAxiom) instances)
        written (heading, avails, homes) = unlines (heading : exportsOf avails ++ instancesOf (filter (`Set.member` withInstances) homes))
    chunks <- declare exported Map.empty (filter isTyConName (Set.toList exported) ++ map fi_fam instances)
    pure (concatMap written modules, concatMap written own, intercalate "\n" (catMaybes (Map.elems chunks)))
  writeFile (folder ++ "/exports.txt") exports
  writeFile (folder ++ "/others.txt") others
  writeFile (folder ++ "/declarations.txt") declarations
  where
    packages = if null named then ownPackages else named
    interfaceOf = fmap (>>= modInfoIface) . getModuleInfo
    exposed names unit = [(name, fromMaybe (mkModule (mkUnit unit) name) original, unit) | unitPackageNameString unit `elem` names, (name, original) <- unitExposedModules unit]
    instancesOf homes = [unwords ("  +" : Set.toList (Set.fromList (map (moduleNameString . moduleName) homes))) | not (null homes)]

-- | Every type with a Generic instance has an instance of one of these, and they are large.
isGeneric :: Name -> Bool
isGeneric name = origin name `elem` ["GHC.Generics", "GHC.Internal.Generics"] && getOccString name `elem` ["Rep", "Rep1"]

exportsOf :: [AvailInfo] -> [String]
exportsOf avails = map row (groupBy ((==) `on` fst) groups)
  where
    groups = sort (concatMap (entries . filter matters . availNames) avails)
    matters n = isTyConName n || isDataConName n || (origin n, getOccString n) == ("GHC.Prim", "coerce")
    entries (parent : members)
      | isTyConName parent && not (builtIn parent) = [(home parent, map word (parent : filter (belongs parent) members))]
    entries members = [(home member, [word member]) | member <- members]
    belongs parent member = origin parent == origin member
    home n = if builtIn n then "_" else origin n
    word n = ['\'' | isDataConName n] ++ getOccString n
    row entries' = "  " ++ concatMap fst (take 1 entries') ++ " " ++ intercalate " , " (map (unwords . snd) entries')

-- | The declarations of these types and of all that they mention, by key.
declare :: Set.Set Name -> Map.Map String (Maybe String) -> [Name] -> Ghc (Map.Map String (Maybe String))
declare _ done [] = pure done
declare exported done (name : rest)
  | own `Map.member` done || builtIn name || isCTupleTyConName name = declare exported done rest
  | isSyntax name = declare exported (if isWord name then Map.insert own (Just alias) done else done) rest
  | otherwise = do
    info <- getInfo True name
    case info of
      Just (Any.ATyCon con, fixity, _, instances, _) | con /= linearArrow, not (isUnboxedTupleTyCon con || isUnboxedSumTyCon con) -> do
        let constructors = filter (isListed exported con) (tyConDataCons con)
            axioms = [famInstAxiom i | isOpenTypeFamilyTyCon con, not (isGeneric name), i <- instances]
            equations = [(origin (coAxiomName axiom), equation con branch) | axiom <- axioms, branch <- fromBranches (coAxiomBranches axiom)]
            homes = Map.fromListWith (++) [(home, [say "type instance " <> one <> say "\n"]) | (home, one) <- equations, isJust (printed one)]
            paragraph (home, ones) = say ("\n-- instance " ++ own ++ " +" ++ home ++ "\n") <> mconcat (sortOn printed ones)
        declared <- forM constructors (fmap (fmap (\(_, f, _, _, _) -> f)) . getInfo True . getName)
        let fixities = (name, fixity) : [(getName c, f) | (c, Just f) <- zip constructors declared]
            Printed text mentioned = declaration con constructors <> foldMap fixityOf fixities <> foldMap paragraph (Map.toList homes)
            heading = unwords ("--" : own : ['\'' : key (getName c) | c <- constructors])
        declare exported (Map.insert own (((heading ++ "\n") ++) <$> text) done) (mentioned ++ rest)
      _ -> declare exported done rest
  where
    own = origin name ++ "." ++ getOccString name
    isWord = all isAlpha . take 1 . getOccString
    alias = unlines ["-- " ++ own, "type " ++ own ++ " = " ++ spelled name]

-- | A data type's constructors matter only where they can be promoted.
isListed :: Set.Set Name -> TyCon -> DataCon -> Bool
isListed exported con constructor
  | isClassTyCon con = False
  | otherwise = isNewTyCon con || getName constructor `Set.member` exported && all plain fields
  where
    fields = map scaledThing (dataConOrigArgTys constructor)
    plain field = isLiftedTypeKind (typeKind field) && isJust (printed (typ field))

-- | Text, unless the reader has no syntax for it, and the types that it mentions.
data Printed = Printed {printed :: Maybe String, _mentioned :: [Name]}

instance Semigroup Printed where
  Printed a m <> Printed b n = Printed ((++) <$> a <*> b) (m ++ n)

instance Monoid Printed where
  mempty = say ""

say :: String -> Printed
say s = Printed (Just s) []

unprintable :: Printed
unprintable = Printed Nothing []

spaced :: [Printed] -> Printed
spaced = foldMap (say " " <>)

equation :: TyCon -> CoAxBranch -> Printed
equation con branch
  | any (isLevity . tyVarKind) (cab_tvs branch) = unprintable
  | otherwise = bare (mkTyConApp con (tidyTypes env (cab_lhs branch))) <> say " = " <> typ (tidyType env (cab_rhs branch))
  where
    env = fst (tidyVarBndrs emptyTidyEnv (cab_tvs branch))

declaration :: TyCon -> [DataCon] -> Printed
declaration con constructors = signature <> body <> say "\n" <> annotation
  where
    signature = say ("type " ++ prefix con ++ " :: ") <> typ (tidyTopType (tyConKind con)) <> say "\n"
    (env, variables) = tidyVarBndrs emptyTidyEnv (binderVars (tyConBinders con))
    visible :: [a] -> [a]
    visible things = [thing | (thing, binder) <- zip things (tyConBinders con), isVisibleTyConBinder binder]
    header = say (unwords (prefix con : map getOccString (visible variables)))
    local = typ . tidyType env
    body
      | Just rhs <- synTyConRhs_maybe con = say "type " <> header <> say " = " <> local rhs
      | Just cls <- tyConClass_maybe con = say "class " <> context (map local (classSCTheta cls)) <> header <> methods env cls
      | isDataFamilyTyCon con = say "data family " <> header
      | isOpenTypeFamilyTyCon con = family
      | isJust (isBuiltInSynFamTyCon_maybe con) = unprintable
      | isTypeFamilyTyCon con = family <> say " where" <> foldMap ((say "\n  " <>) . equation con) branches
      | otherwise = say (if isNewTyCon con then "newtype " else "data ") <> header <> alternatives
    family = say "type family " <> header
    branches = maybe [] (fromBranches . coAxiomBranches) (isClosedSynFamilyTyConWithAxiom_maybe con)
    alternatives
      | null constructors = mempty
      | otherwise = say " where" <> foldMap (\c -> say ("\n  " ++ prefix c ++ " :: ") <> constructorType c) constructors
    roles = visible (tyConRoles con)
    annotation
      | null roles || isFamilyTyCon con || isTypeSynonymTyCon con || isClassTyCon con && all (== Nominal) roles = mempty
      | Just rhs <- wrapped, roles == [demand v rhs | v <- visible (binderVars (tyConBinders con))] = mempty
      | otherwise = say ("type role " ++ unwords (prefix con : map roleName roles) ++ "\n")
    wrapped = do
      (_, rhs, _) <- unwrapNewTyCon_maybe con
      rhs <$ guard (con `notElem` nonDetEltsUniqSet (tyConsOfType rhs))

-- | A method whose type the reader has no syntax for gets `_`.
methods :: TidyEnv -> Class -> Printed
methods env cls = mconcat [say " where" | not (null (classMethods cls))] <> foldMap method (classMethods cls)
  where
    method selector =
      let (variables, _, ty) = tcSplitMethodTy (idType selector)
          own = typ (tidyType env (substTyWithUnchecked variables (mkTyVarTys (binderVars (tyConBinders (classTyCon cls)))) ty))
          name = getOccString selector
       in say ("\n  " ++ (if isOperator (getName selector) && take 1 name /= "_" then "(" ++ name ++ ")" else name) ++ " :: ") <> if isJust (printed own) then own else say "_"

constructorType :: DataCon -> Printed
constructorType constructor = quantifier <> context (map local theta) <> foldMap field arguments <> local result
  where
    (_, _, _, theta, arguments, result) = dataConFullSig constructor
    (env, variables) = tidyVarBndrs emptyTidyEnv (dataConUserTyVars constructor)
    local = typ . tidyType env
    field argument = atom (tidyType env (scaledThing argument)) <> say " -> "
    specificities = [flag | Bndr _ flag <- dataConUserTyVarBinders constructor]
    quantifier
      | null variables = mempty
      | otherwise = say "forall" <> spaced (zipWith (bound . (== InferredSpec)) specificities variables) <> say ". "

-- | The role that a newtype's contents ask of a variable, so that only real annotations are listed.
demand :: TyVar -> Type -> Role
demand variable ty = case fromMaybe ty (expandSynonym ty) of
  TyVarTy other | other == variable -> Representational
  TyConApp con arguments | not (isTypeSynonymTyCon con) -> minimum (Phantom : zipWith under (tyConRoles con ++ repeat Nominal) arguments)
  FunTy _ _ from to -> min (demand variable from) (demand variable to)
  AppTy f x -> min (demand variable f) (under Nominal x)
  ForAllTy _ inner -> demand variable inner
  synonym@TyConApp {} -> demand variable synonym
  _ -> Phantom
  where
    under Representational argument = demand variable argument
    under Nominal argument | variable `elemVarSet` tyCoVarsOfType argument = Nominal
    under _ _ = Phantom

roleName :: Role -> String
roleName Nominal = "nominal"
roleName Representational = "representational"
roleName Phantom = "phantom"

fixityOf :: (Name, Any.Fixity) -> Printed
fixityOf (_, Any.Fixity _ 9 Any.InfixL) = mempty
fixityOf (name, Any.Fixity _ precedence direction) = say (unwords [keyword, show precedence, operator] ++ "\n")
  where
    keyword = case direction of Any.InfixL -> "infixl"; Any.InfixR -> "infixr"; Any.InfixN -> "infix"
    operator = if isOperator name then key name else "`" ++ key name ++ "`"

context :: [Printed] -> Printed
context [] = mempty
context (first : others) = say "(" <> first <> foldMap (say ", " <>) others <> say ") => "

bound :: Bool -> TyVar -> Printed
bound inferred variable = say (open ++ getOccString variable ++ " :: ") <> kind <> say close
  where
    kind = if isLevity (tyVarKind variable) then say "RuntimeRep" else typ (tyVarKind variable)
    (open, close) = if inferred then ("{", "}") else ("(", ")")

-- | The reader has no @BoxedRep@. A variable that is a levity stands for any representation instead.
isLevity :: Type -> Bool
isLevity = isNamed "Levity"

isNamed :: String -> Type -> Bool
isNamed name ty = case ty of
  TyConApp con [] -> (origin (getName con), getOccString con) == ("GHC.Types", name)
  _ -> False

-- | Synonyms are expanded, and invisible arguments left for the reader to infer.
typ :: Type -> Printed
typ ty = case ty of
  _ | tcIsLiftedTypeKind ty -> say "Type"
  _ | maybe False isLiftedRuntimeRep (isConstraintOf ty) -> say "Constraint"
  _ | isJust (splitBoxed ty), isLiftedRuntimeRep ty -> say "'LiftedRep"
  _ | Just levity <- splitBoxed ty -> case levity of
    TyVarTy _ -> typ levity
    _ -> if isNamed "Unlifted" levity then say "'GHC.Types.UnliftedRep" else unprintable
  _ | Just expanded <- expandSynonym ty -> typ expanded
  ForAllTy (Bndr variable flag) body -> say "forall " <> bound (flag == Inferred) variable <> say (if flag == Required then " -> " else ". ") <> typ body
  FunTy _ _ constraint body | isContext ty -> context [typ constraint] <> typ body
  FunTy _ multiplicity from to
    | isMany multiplicity -> operand from <> say " -> " <> typ to
    | otherwise -> say "GHC.Prim.FUN" <> spaced (map atom [multiplicity, from, to])
  _ -> bare ty
  where
    operand part = if isFunTy part || isForAllTy part then atom part else typ part

bare :: Type -> Printed
bare ty = case ty of
  TyVarTy variable -> say (getOccString variable)
  LitTy _ -> say (foldMap show (isNumLitTy ty) ++ foldMap (show . unpackFS) (isStrLitTy ty) ++ foldMap show (characterLiteral ty))
  AppTy f x -> typ f <> spaced [atom x]
  TyConApp con arguments
    | isUnboxedTupleTyCon con, shown@(_ : _) <- dropRuntimeRepArgs arguments -> listed "(# " shown " #)"
    | isCTupleTyConName (getName con), not (null arguments) -> listed "(" arguments ")"
    | isUnboxedSumTyCon con || isUnboxedTupleTyCon con -> unprintable
    | con == linearArrow, any isMany (take 1 arguments) -> say "(->)" <> spaced (map atom (drop 3 arguments))
    | otherwise -> reference con <> spaced (map atom (filterOutInvisibleTypes con arguments))
  _ -> unprintable
  where
    listed open parts close = say open <> foldr1 (\a b -> a <> say ", " <> b) (map typ parts) <> say close
    reference con = case isPromotedDataCon_maybe con of
      Just constructor -> Printed (Just ('\'' : prefix con)) [getName (dataConTyCon constructor)]
      Nothing -> Printed (Just (prefix con)) [getName con]

atom :: Type -> Printed
atom ty = if maybe False (' ' `elem`) (printed shown) then say "(" <> shown <> say ")" else shown
  where
    shown = typ ty

origin :: Name -> String
origin = maybe "" (moduleNameString . moduleName) . nameModule_maybe

isSyntax :: Name -> Bool
isSyntax name = spelled name == ":" || take 1 (spelled name) `elem` ["(", "["]

-- | Later versions call these `List`, `Unit` and `Tuple2`.
spelled :: Name -> String
spelled name = case wiredInNameTyThing_maybe name of
  Just (Any.ATyCon con) | Just syntax@(c : _) <- builtinName con, c `elem` "([" -> syntax
  _ -> getOccString name

isOperator :: Name -> Bool
isOperator name = not (any (\c -> isAlpha c || c `elem` "([") (take 1 (getOccString name)))

key :: Name -> String
key name
  | Just size <- lookup name (zip cTupleTyConNames (0 : [2 ..])) = "(" ++ replicate (size - 1) ',' ++ ")"
  | builtIn name || isSyntax name = spelled name
  | otherwise = origin name ++ "." ++ getOccString name

prefix :: NamedThing a => a -> String
prefix thing = let name = getName thing in if isOperator name then "(" ++ key name ++ ")" else key name
