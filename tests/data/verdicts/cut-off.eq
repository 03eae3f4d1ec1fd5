-- How far a goal is unwrapped does not depend on other constraints.
data Z
data S n
type Big = (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S (S Z))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))
type family B a
type instance B Int = Big
type family Step n a where
  Step Z a = Int
  Step (S n) a = N n [[a]]
newtype N n a = N (Maybe (Step n a))
type family Res n where
  Res Z = Maybe Int
  Res (S n) = Maybe (Res n)
problem alone
[W/R] N (B Int) Int ~ Res (B Int)
expect solved
problem with-unrelated
[W/R] N (B Int) Int ~ Res (B Int)
[W/N] [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[Bool]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]] ~ [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[Bool]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]
expect solved
