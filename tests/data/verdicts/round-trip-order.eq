-- Solved, with ?b := a.
type family Wire a
type family Host w

[G/N] Host (Wire a) ~ a
[W/N] Host (Wire ?b) ~ ?b
[W/N] Wire a ~ Wire ?b
expect solved under naive, solution1, solution2, solution3
