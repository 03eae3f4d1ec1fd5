-- Literals are equal by value.
[W/N] "a" ~ "\97"
expect solved
