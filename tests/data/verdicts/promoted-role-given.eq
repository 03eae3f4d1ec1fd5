-- a = Age and b = Int meet the Given.
[G/R] 'Just (a :: Type) ~ 'Just b
[W/N] a ~ b
expect stuck
