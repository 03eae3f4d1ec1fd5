-- Each reduction of the Given makes a new call of Pairs that can be reduced in turn. The Wanted
-- is never solved, so the solver keeps looking until its fuel is gone.

type family Pairs a
type instance Pairs (a, b) = (Pairs a, Pairs b)

[G/N] a ~ Pairs (a, Int)
[W/N] b ~ Int
expect limit
