-- The Given is true, and the Wanted is false.
newtype Age = Age Int
[G/R] '[Age] ~ '[Int]
[W/N] Int ~ Bool
expect insoluble
