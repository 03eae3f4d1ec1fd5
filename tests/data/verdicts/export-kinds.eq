-- The instance is at another kind.
type family G (a :: k) :: Type
type instance G (Proxy @Bool) = Int
[W/N] G (Proxy @Type) ~ Int
expect stuck
