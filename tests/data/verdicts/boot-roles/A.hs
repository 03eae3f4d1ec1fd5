{-# LANGUAGE RoleAnnotations #-}
module A where
import M
data T a = T (U a)
