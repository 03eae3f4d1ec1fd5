-- A class with a role annotation.
class C a
type role C representational
newtype Age = Age Int
[W/R] C Age ~ C Int
expect solved
