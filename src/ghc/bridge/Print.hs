{-# LANGUAGE LambdaCase #-}

-- | Equalities, and the declarations that they reach, as a problem file with explicit kinds.
module Print (constructorName, problemFile) where

import Control.Applicative ((<|>))
import Data.Char
import Data.Containers.ListUtils (nubOrd)
import Data.List
import qualified Data.Map as Map
import Data.Maybe
import Declared
import Equalities
import Generate
import Shape
import Version

type Spelling a = a -> String

-- | The line and all that is nested in it.
flatten :: Line -> [Line]
flatten line = line : [inner | Nested nested <- [line], inner <- concatMap flatten (body nested)]

-- | The file, its facts and its hidden constructors, from the lines, the equalities that GHC left and the landmarks.
-- A constraint's name is its place, such as @at-12-5-12-11@.
-- One in another file than the module's own ends in @-in-@ and that file's number.
problemFile :: String -> FilePath -> Environment -> ([Line], [Place], [(String, Place)]) -> (String, String, [Name])
problemFile moduleName own environment (top, left, marks) = (unlines (heading ++ concatMap (declaration environment spell) cons ++ concatMap (problem spell label) problems), unlines (map record facts), concatMap (hiddenIn environment) cons)
  where
    problems = groups (prune top)
    cons = reached environment (concatMap (concatMap typesOf) problems)
    spell = spellCons cons
    everything = concatMap flatten top
    matches = [found | Nested block <- everything, Just found <- [match block]]
    files = nub (own : [file | Place file _ <- [at | Equal _ (Just at) _ <- everything] ++ map matchedAt matches ++ map fst (mapMaybe unsigned matches) ++ left ++ map snd marks])
    label (Place file numbers) = intercalate "-" ("at" : map show numbers ++ concat [["in", show number] | file /= own, Just number <- [elemIndex file files]])
    omissions = [what | Omitted what <- everything]
    heading =
      ["-- The equalities of the module " ++ moduleName ++ ", as GHC generated them."]
        ++ ["-- Left out: " ++ what ++ " (" ++ show (1 + length more) ++ ")." | what : more <- group (sort omissions)]
        ++ ["-- File " ++ show number ++ " is " ++ show file ++ "." | (number, file) <- drop 1 (zip [0 :: Int ..] files)]
        ++ ["explicit kinds", ""]
    facts =
      ["module", moduleName]
        : [["file", file] | file <- files]
        ++ [["omitted", what] | what <- omissions]
        ++ [["unsolved", label at] | at <- left]
        ++ [[sort', label at] | (sort', at) <- marks]
        ++ [["lacks", label at, what] | inner <- map flatten top, what <- take 1 [what | Omitted what <- inner], Equal Wanted (Just at) _ <- inner]
        ++ ["match" : label at : name : concat [[label start, bound] | Just (start, bound) <- [binding]] | Match at name binding <- matches]
    record = intercalate "\t" . map (map (\c -> if c `elem` "\t\n" then ' ' else c))

-- | Without the blocks that ask for nothing.
prune :: [Line] -> [Line]
prune = mapMaybe $ \case
  Nested block | inner <- prune (body block), any asks inner -> Just (Nested block {body = inner})
  Nested _ -> Nothing
  Omitted _ -> Nothing
  line -> Just line
  where
    asks = \case
      Equal flavour _ _ -> flavour /= Given
      Nested _ -> True
      _ -> False

typesOf :: Line -> [Type]
typesOf = \case
  Equal _ _ relation -> relationTypes relation
  Quantified vars premises conclusion -> [mkInfForAllTys vars side | side <- mkTyVarTys vars ++ concatMap relationTypes (conclusion : premises)]
  Nested block -> concatMap typesOf (body block)
  Omitted _ -> []

-- | The variables that are printed, which are not those of casts and multiplicities.
variablesOf :: [Type] -> [TyVar]
variablesOf = nubOrd . concatMap go
  where
    go ty = case shape ty of
      Variable var -> go (tyVarKind var) ++ [var]
      Bound var inner -> go (tyVarKind var) ++ filter (/= var) (go inner)
      other -> concatMap go (parts other)

-- | Top-level lines that share a variable belong to one problem.
groups :: [Line] -> [[Line]]
groups = map fst . foldl add []
  where
    add done line =
      let shared = filter (\var -> isFlexible var && levelOf var == 0) (variablesOf (typesOf line))
          (joined, apart) = partition (any (`elem` shared) . snd) done
       in apart ++ [(concatMap fst joined ++ [line], shared ++ concatMap snd joined)]

problem :: Spelling TyCon -> Spelling Place -> [Line] -> [String]
problem spellCon label top = "" : ("problem " ++ heading) : block emptyVarSet "" 0 top
  where
    heading = case concatMap owners top of
      found : _ -> unwords (words (filter (`notElem` "{") (concatMap (\c -> if c == '-' then "\x2010" else [c]) found)))
      [] -> "line " ++ show (minimum (maxBound : [at | Equal _ (Just (Place _ (at : _))) _ <- concatMap flatten top]))
    owners = \case
      Nested inner -> maybe (concatMap owners (body inner)) pure (title inner)
      _ -> []
    spellVar = spellVars (variablesOf (concatMap typesOf top) ++ concat [vars | Quantified vars _ _ <- concatMap flatten top])
    levels = Map.fromList [(var, depth inner) | Nested inner <- concatMap flatten top, var <- rigid inner]
    render = printType spellCon spellVar
    -- A variable is bound at its level, or further out if that is needed to cover its uses.
    block bound indent at inner
      | null new && (null indent || null [() | Equal Given _ _ <- inner] && null [() | Quantified {} <- inner]) && at == 0 = concatMap (line' indent) inner
      | otherwise = (indent ++ unwords ("implication" : map (binder spellCon spellVar) new ++ ["where"])) : concatMap (line' (' ' : ' ' : indent)) inner
      where
        uses = map (\line -> (line, variablesOf (typesOf line))) inner
        users = Map.fromListWith (++) [(var, [line]) | (line, vars) <- uses, var <- vars]
        isHere var = fromMaybe (levelOf var) (Map.lookup var levels) <= at || not (isInOneBlock var)
        isInOneBlock var = case Map.findWithDefault [] var users of
          [Nested _] -> True
          _ -> False
        unbound = filter (not . (`elemVarSet` bound)) . variablesOf . mkTyVarTys
        new = unbound (filter isHere (unbound (concatMap snd uses)))
        line' margin = \case
          Nested nested -> block (extendVarSetList bound new) margin (depth nested) (body nested)
          Equal flavour place' (Relation rel left right) ->
            [margin ++ tag flavour rel ++ maybe "" position place' ++ " " ++ render 1 left ++ " ~~ " ++ render 1 right]
          Quantified vars premises conclusion ->
            [margin ++ "[G] " ++ quantifier spellCon spellVar vars ++ intercalate " => " (map infixed (premises ++ [conclusion]))]
          Omitted _ -> []
    tag flavour rel = ['[', fromMaybe 'W' (lookup flavour [(Given, 'G'), (Derived, 'D')]), '/', letter rel, ']']
    letter rel = if rel == NomEq then 'N' else 'R'
    position at = " " ++ label at ++ " :"
    infixed (Relation rel left right) = "(" ++ render 1 left ++ " ~" ++ [letter rel] ++ " " ++ render 1 right ++ ")"

-- | The precedence is 0 at the top, 1 left of an arrow, and 2 for an argument.
printType :: Spelling TyCon -> Spelling TyVar -> Int -> Type -> String
printType spellCon spellVar precedence ty = case shape ty of
  Word word -> word
  Variable var -> spellVar var
  Applied f x -> within 1 (go 1 f ++ " " ++ go 2 x)
  Con con [element] | con == listTyCon -> "[" ++ go 0 element ++ "]"
  Con con [] -> spellCon con
  Con con args -> within 1 (unwords (spellCon con : zipWith (\isWritten arg -> ['@' | not isWritten] ++ go 2 arg) (written con args) args))
  Boxed levity -> within 1 ("BoxedRep " ++ go 2 levity)
  Arrow arrow from to -> within 0 ((if arrow == " => " then go 2 from else go 1 from) ++ arrow ++ go 0 to)
  Bound var inner ->
    let taken = map spellVar (variablesOf [ty])
        spellInner other = if other == var then unlike taken (variableName var) else spellVar other
     in within 0 (quantifier spellCon spellInner [var] ++ printType spellCon spellInner 0 inner)
  where
    go = printType spellCon spellVar
    written con args = if con == unrestrictedFunTyCon then False : False : repeat True else visibilities con args
    within limit text' = if precedence > limit then "(" ++ text' ++ ")" else text'

binder :: Spelling TyCon -> Spelling TyVar -> TyVar -> String
binder spellCon spellVar var = case printType spellCon spellVar 0 (tyVarKind var) of
  "Type" -> spellVar var
  kind -> "(" ++ spellVar var ++ " :: " ++ kind ++ ")"

quantifier :: Spelling TyCon -> Spelling TyVar -> [TyVar] -> String
quantifier spellCon spellVar vars = concat ["forall " ++ unwords (map (binder spellCon spellVar) vars) ++ ". " | not (null vars)]

invisible :: TyCon -> Int
invisible = length . takeWhile isInvisibleTyConBinder . tyConBinders

unlike :: [String] -> String -> String
unlike taken base = firstUnlike taken (base : [base ++ show number | number <- [1 :: Int ..]])

-- | From an endless list.
firstUnlike :: [String] -> [String] -> String
firstUnlike taken = concat . find (`notElem` taken)

variableName :: TyVar -> String
variableName var = ['?' | isFlexible var] ++ if isPlain then written else 't' : filter isAlphaNum written
  where
    written = getOccString var
    isPlain = all isLower (take 1 written) && all (\c -> isAlphaNum c || c `elem` "_'") written && written `notElem` reserved
    reserved = words "forall where implication problem expect hide family role instance deriving"

spellVars :: [TyVar] -> Spelling TyVar
spellVars vars = \var -> fromMaybe (variableName var) (Map.lookup var table)
  where
    table = Map.fromList (snd (mapAccumL spell Map.empty (nubOrd vars)))
    -- For each spelling that is taken, the number to try after it.
    spell taken var = case Map.lookup base taken of
      Nothing -> (Map.insert base 1 taken, (var, base))
      Just from -> let next = until (\n -> Map.notMember (base ++ show n) taken) succ (from :: Int) in (Map.insert (base ++ show next) 1 (Map.insert base next taken), (var, base ++ show next))
      where
        base = variableName var

-- | The constructors that need a declaration, in the order met.
reached :: Environment -> [Type] -> [TyCon]
reached environment = go []
  where
    go done [] = reverse done
    go done (ty : rest) = case shape ty of
      Variable var -> go done (tyVarKind var : rest)
      Word ('\'' : _) | isJust (isLitTy ty) -> go done (typeKind ty : rest)
      Con con args | needsDeclaration con && con `notElem` done -> go (con : done) (args ++ tyConKind con : mentioned con ++ rest)
      other -> go done (parts other ++ rest)
    needsDeclaration con = isNothing (builtinName con) && con /= unrestrictedFunTyCon
    mentioned con = [levity | (_, rep) <- take 1 boxedFamily, tyConAppTyCon_maybe rep == Just con, (levity, _) <- boxedFamily] ++ foldMap snd (primitive con) ++ concat [reduct axiom : mkTyVarTys (binders axiom) ++ patterns axiom | axiom <- axioms environment con]

-- | Its own name where that is free and a problem file can spell it.
spellCons :: [TyCon] -> Spelling TyCon
spellCons cons = \con -> fromMaybe "FUN" (builtinName con <|> lookup con table)
  where
    table = foldl (\done con -> (con, firstUnlike (reserved ++ map snd done) (choices con)) : done) [] cons
    reserved = words "Type TYPE FUN RuntimeRep 'LiftedRep Constraint Nat Symbol BoxedRep"
    choices con = map (['\'' | isPromotedDataCon con] ++) $ case getOccString con of
      written
        | all (`elem` ":+-<>=&/^%$|?!.*#@\\~") written && take 2 written /= "--" && written `notElem` words "= | => <- -> . .. ! : :: ? * @ ~ ~~ ~#" -> ["(" ++ written ++ replicate n '!' ++ ")" | n <- [0 ..]]
        | otherwise -> let base = identifier written in base : [moduleOf (getName con) ++ "." ++ base ++ replicate n '\'' | n <- [0 ..]]

-- | `Int#` becomes `Int_`, and an operator that has no word here becomes its character codes.
identifier :: String -> String
identifier written
  | Just word <- lookup written [("~", "Equal"), ("~~", "HEqual"), ("*", "Times"), ("(%%)", "NoConstraint"), ("(##)", "Unboxed0")] = word
  | Just word <- lookup (take 2 written) [("(%", "Constraints"), ("(#", "Unboxed")] = word ++ show (length written - 3)
identifier written = (if all isUpper (take 1 written) then id else ("Op" ++)) (concatMap spell written)
  where
    spell '#' = "_"
    spell '\'' = "\x2032"
    spell c = if isAlphaNum c || c == '_' then [c] else show (ord c)

constructorName :: Name -> String
constructorName new = moduleOf new ++ "." ++ identifier (getOccString new)

hiddenIn :: Environment -> TyCon -> [Name]
hiddenIn environment con = [new | Just new <- map constructor (axioms environment con), not (isVisible environment new)]

declaration :: Environment -> Spelling TyCon -> TyCon -> [String]
declaration environment spell con
  | Just con == (tyConAppTyCon_maybe . snd =<< listToMaybe boxedFamily) = ("data " ++ declared ++ result) : byFamily
  | Just (operation, results) <- primitive con = [family, unwords (["type primitive", spell con, operation] ++ map (printType spell spellVar 2) results)]
  | isTypeFamilyTyCon con && isOpenFamilyTyCon con = family : map (("type instance " ++) . clause) equations
  | isTypeFamilyTyCon con = (family ++ " where") : map (("  " ++) . clause) equations
  | isDataFamilyTyCon con = ("data family " ++ declared ++ result) : map (("newtype instance " ++) . clause) equations ++ hidden
  | [axiom] <- equations = ("newtype " ++ declared ++ result ++ " = " ++ right spellVar axiom) : roles ++ hidden
  -- A boot file's type may be a newtype, so a Given about it must not be decomposed. This one unwraps only to itself.
  | isAbstractTyCon con && not (isClassTyCon con) = ("newtype " ++ declared ++ result ++ " = " ++ abstract ++ " " ++ printType spell spellVar 2 (mkTyConApp con (mkTyVarTys params))) : ("hide " ++ abstract) : roles
  | otherwise = ("data " ++ declared ++ result) : roles
  where
    (params, equations) = (map binderVar (tyConBinders con), concatMap byLevity (concatMap ofConstants (axioms environment con)))
    spellVar = spellVars params
    abstract = constructorName (getName con) ++ "'abstract"
    declared = unwords (spell con : zipWith (++) (replicate (invisible con) "@" ++ repeat "") (map (binder spell spellVar) params))
    result = " :: " ++ printType spell spellVar 0 (withoutVisibility (tyConResKind con))
    family = "type family " ++ declared ++ case tyConInjectivityInfo con of
      Injective flags | or flags, r <- unlike (map spellVar params) "r" -> " = (" ++ r ++ result ++ ") | " ++ r ++ " -> " ++ unwords [spellVar var | (var, True) <- zip params flags]
      _ -> result
    clause axiom =
      let local = spellVars (binders axiom)
       in quantifier spell local (binders axiom) ++ printType spell local 0 (TyConApp con (patterns axiom)) ++ " = " ++ right local axiom
    right local axiom = concat [constructorName new ++ " " | Just new <- [constructor axiom]] ++ printType spell local (if isJust (constructor axiom) then 2 else 0) (reduct axiom)
    byFamily = ("type family BoxedRep " ++ concatMap (binder spell spellVar) params ++ " = (rep :: RuntimeRep) | rep -> " ++ concatMap spellVar params ++ " where") : map boxed boxedFamily
    boxed (levity, rep) = "  BoxedRep " ++ printType spell spellVar 2 levity ++ " = " ++ printType spell spellVar 0 rep
    hidden = ["hide " ++ constructorName new | new <- hiddenIn environment con]
    roles = ["type role " ++ unwords (spell con : map role (take (length params) (tyConRoles con))) | not (isPromotedDataCon con), any (/= Nominal) (tyConRoles con)]
    role = \case
      Nominal -> "nominal"
      Representational -> "representational"
      Phantom -> "phantom"
