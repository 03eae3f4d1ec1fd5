-- expect unchecked
-- This is not Data.Coerce.coerce.
module M where
coerce :: Int -> Bool
coerce = (> 0)
f :: Int -> Bool
f = coerce
