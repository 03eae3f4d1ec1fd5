-- expect insoluble
-- CPP is off, so the line that closes the comment is no directive.
{-# LANGUAGE RoleAnnotations #-}
module M where
import Data.Coerce
data T a = T
{- Design notes
# Keep T nominal -}
type role T nominal
{- The API -}
f :: T Int -> T Bool
f = coerce
