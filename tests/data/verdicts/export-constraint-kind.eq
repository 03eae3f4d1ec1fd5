-- A parameter of kind Constraint.
data Dict (c :: Constraint) = c => Dict
[W/R] Dict (Eq a) ~ Dict (Eq a)
expect solved
