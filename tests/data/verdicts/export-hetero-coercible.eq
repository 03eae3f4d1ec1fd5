-- Haskell cannot state this: `Coercible` is homogeneous.
newtype K = K Bool
[G/R] (a :: K) ~~ (b :: Bool)
[W/R] b ~~ a
expect solved
