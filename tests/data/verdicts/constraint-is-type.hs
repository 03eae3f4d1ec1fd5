-- expect insoluble
-- `Constraint` is not `Type`.
{-# LANGUAGE RoleAnnotations #-}
module M where
import Data.Coerce
import Data.Kind
import Data.Set
f :: Set Type -> Set Constraint
f = coerce
