-- Decomposing the first Wanted would fill ?x with Int, and the second needs Bool.
newtype N a = N Int
type role N nominal
hide N
[G/R] N Bool ~ N Int
[W/R] N ?x ~ N Int
[W/N] [?x] ~ [Bool]
expect solved
