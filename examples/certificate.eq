-- A certificate for this is in docs/certificates.md.
newtype Age = Age Int
type family Item c
type instance Item [a] = a

[W] ?x ~ Int
[W/R] Item [Age] ~ ?x
