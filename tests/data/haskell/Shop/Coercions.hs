{-# LANGUAGE ConstraintKinds, DataKinds, FlexibleContexts, GADTs, RankNTypes, TypeFamilies, TypeOperators #-}
{-# LANGUAGE MultiParamTypeClasses, UndecidableSuperClasses #-}

-- | GHC accepts each binding whose name starts with `yes`, and rejects each that starts with `no`.
module Shop.Coercions where

import Data.Coerce
import qualified Data.Coerce as C
import Data.Map (Map)
import Data.Monoid (Product, Sum (..))
import Data.Set (Set)
import Shop.Types hiding (Price (..))
import Shop.Types (Price)
import qualified Shop.Types as T (Wrap (..))

yesList :: [Age] -> [Int]
yesList = coerce

yesFunction :: (Age -> Int) -> Int -> Age
yesFunction = C.coerce

yesEta :: Maybe Age -> Maybe (Identity (Sum Int))
yesEta x = coerce x

noUnimported :: Product Int -> Int
noUnimported = coerce

noHidden :: Price -> Double
noHidden = coerce

noUnexported :: Secret Int -> [Int]
noUnexported = coerce

yesUnderAbstract :: Secret Age -> Secret Int
yesUnderAbstract = coerce

yesValues :: Map k Age -> Map k Int
yesValues = coerce

noKeys :: Map Age v -> Map Int v
noKeys = coerce

noSet :: Set Age -> Set Int
noSet = coerce

noAnnotated :: Table Age v -> Table Int v
noAnnotated = coerce

noGadt :: Expr Age -> Expr Int
noGadt = coerce

yesUnwrapFirst :: T.Wrap Maybe Age -> Wrap Maybe Int
yesUnwrapFirst = coerce

noVariable :: Functor m => Parser m Age -> Parser m Int
noVariable = coerce

yesGiven :: forall m. Coercible (m Age) (m Int) => Wrap m Age -> m Int
yesGiven = coerce

yesEquality :: (a ~ Age, Show b) => a :+: b :+: a -> Int :+: (b :+: Int)
yesEquality = coerce

yesPhantom :: Tagged "a" Maybe Age -> Tagged "b" Either Int
yesPhantom = coerce

yesPolymorphic :: Poly Age -> Poly Int
yesPolymorphic = coerce

noImpredicative :: Poly a -> forall b. Show b => b -> a
noImpredicative = coerce

yesAssociated :: (Element [Age], Index [a]) -> (Int, Int)
yesAssociated = coerce

noFamilyArgument :: Keyed [Age] a -> Keyed [Int] a
noFamilyArgument = coerce

yesInstance :: Cell Age -> Int
yesInstance = coerce

noDataInstance :: Cell Int -> Cell Age
noDataInstance = coerce

noClass :: Named Age b -> Named Int b
noClass = coerce

yesSynonym :: Converter (Sized 3 'Round Age) (Sized 3 'Round Int)
yesSynonym = coerce

class (Element c ~ Int) => Numbers c
type Alike a b = (Numbers a, Coercible b Age)

yesImplied :: Alike c b => (Keyed c b, Element c) -> (Keyed c Int, b)
yesImplied = coerce

noUnrelated :: a -> b
noUnrelated = coerce
