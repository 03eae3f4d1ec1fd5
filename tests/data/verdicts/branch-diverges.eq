-- One argument loops, but rewriting the others settles each Wanted.
type family If (c :: Bool) a b where
  If 'True a b = a
  If 'False a b = b
type family Or (a :: Bool) (b :: Bool) :: Bool where
  Or 'True b = 'True
  Or a 'True = 'True
type family Id (a :: k) :: k where Id a = a
type family Loop a :: k
type instance Loop a = Loop a

problem or
  [W] Or (Loop Int) (Id 'True) ~ 'True
  expect solved
problem congruence
  [W] If c Int (Loop Int) ~ If (Id c) Int (Loop Int)
  expect solved
