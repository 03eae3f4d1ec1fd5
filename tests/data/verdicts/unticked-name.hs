-- expect stuck
-- Unticked `Value` is a type of the missing module, not the promoted constructor.
{-# LANGUAGE DataKinds, PolyKinds, RoleAnnotations #-}
module M where
import Data.Aeson
import Data.Coerce
data Part = Name | Value
type role Field nominal
data Field (a :: k) = Field
f :: Field Value -> Field 'Value
f = coerce
