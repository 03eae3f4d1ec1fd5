-- Kinds that an export must keep. GHC 9.0.2 accepts exactly the solved ones.

newtype Age = Age Int
data Ord a => Sorted a = Sorted [a]
data Both a = ((Coercible a Int, ()), ()) => Both
data Plain a = (Coercible a Int, ()) => Plain
data Dict (c :: Constraint) = c => Dict
data Dependent k (a :: k) = Dependent
data Option a = None | Some a
type family KindOf (a :: k) :: Type where
  KindOf ('[] :: [Bool]) = Bool
  KindOf ('None :: Option Bool) = Char
  KindOf (a :: Constraint) = Word
type family Default :: k
type instance Default = Int
type instance Default = 'True
type family Inner a
type instance Inner (Proxy (a :: Type)) = a
type family Which a where
  Which Type = Int
  Which a = Bool

problem datatype-context
  Sorted Age ~R Sorted Int
  expect insoluble
problem constraint-tuple
  Both Age ~R Both Int
  expect insoluble
problem context-is-no-tuple
  Plain Age ~R Plain Int
  expect solved
problem unit-constraint
  Dict () ~ Dict (() :: Constraint)
  KindOf (Eq a, Show a) ~ Word
  expect solved
problem two-units
  Proxy () ~ Proxy (() :: Constraint)
  expect insoluble
problem dependent
  Dependent Bool 'True ~R Dependent Bool 'False
  expect solved
problem empty-list
  KindOf ('[] :: [Bool]) ~ Bool
  KindOf ('None :: Option Bool) ~ Char
  expect solved
problem empty-list-of-types
  KindOf ('[] :: [Type]) ~ Bool
  expect stuck
problem result-kind
  Proxy (Default :: Bool) ~ Proxy 'True
  expect solved
problem instance-at-one-kind
  Inner (Proxy Maybe) ~ ?x
  ?x ~ Int
  expect stuck
problem promoted-proxy
  ('Proxy :: Proxy Int) ~~ ('Proxy :: Proxy Int)
  ('Left Int :: Either Type Bool) ~ 'Left Int
  expect solved
problem constraint-is-not-apart-from-type
  Which Constraint ~ Bool
  expect stuck
problem constraint-is-not-type
  Proxy Constraint ~ Proxy Type
  expect insoluble
