-- Each pair of kinds meets after one step. Reducing further would take long, or for ever.
data N = Z | S N
type family Both a b where
  Both Bool Bool = Bool
type family Big (n :: N) where
  Big 'Z = Bool
  Big ('S n) = Both (Big n) (Big n)
type S4 n = 'S ('S ('S ('S n)))
type N20 = S4 (S4 (S4 (S4 (S4 'Z))))
type family K a where K a = Big N20
data D (a :: Big N20) = D
newtype W (x :: K Int) = W (D x)
type family Loop a where Loop a = Loop a
type family L a where L a = Loop a
data E (a :: Loop Int) = E
[W] (D (x :: K Int), E (y :: L Int)) ~ (D x, E y)
expect solved
