-- A result of `compare` may have kind arguments.
type family Ne (a :: Nat) (b :: Nat) :: Maybe Bool
type primitive Ne compare ('Just 'True) ('Just 'False) ('Just 'True)
[W] Ne 1 2 ~ 'Just 'True
expect solved
