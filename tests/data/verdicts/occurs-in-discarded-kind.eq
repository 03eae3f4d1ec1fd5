-- The kind of ?x is Type, so ?y does not occur. GHC 9.0.2, 9.6.6 and 9.10.3 accept it.
type family Const a b where Const a b = a
[W] ?y ~ Proxy (?x :: Const Type ?y)
expect solved
