-- expect solved stuck insoluble
-- What a splice gives joins the declarations after it, so it can annotate only those.
{-# LANGUAGE TemplateHaskell, RoleAnnotations #-}
module M where
import Data.Coerce
import Language.Haskell.TH
data Before a = Before
pure [RoleAnnotD (mkName "After") [NominalR]]
data After a = After
data Annotated a = Annotated
type role Annotated nominal
f :: Before Int -> Before Bool
f = coerce
g :: After Int -> After Bool
g = coerce
h :: Annotated Int -> Annotated Bool
h = coerce
