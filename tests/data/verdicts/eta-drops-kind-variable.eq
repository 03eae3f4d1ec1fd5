-- The last pattern `k` is also the kind of `a`, so the first instance cannot be eta-reduced.
-- Otherwise `wrapped` and `other` would make Maybe Int coercible to Char.
data family D a b
newtype instance D (f (a :: k)) k = D1 (Maybe k)
newtype instance D (f (a :: Bool)) Int = D2 Char
data V f = V (f Int)

problem partial
  [W/R] D (Proxy 'True) ~ Maybe
  expect unsolved
problem wrapped
  [W/R] V (D (Proxy 'True)) ~ V Maybe
  expect unsolved
problem other
  [W/R] D (Proxy 'True) Int ~ Char
  expect solved
