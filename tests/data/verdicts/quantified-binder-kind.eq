-- The Given applies at x := Int, since k is Type. GHC 9.0.2, 9.6.6 and 9.10.3 accept it.
[G] k ~ Type
[G] forall (x :: k). (f (Proxy x) ~R g (Proxy x))
[W/R] f (Proxy Int) ~ g (Proxy Int)
expect solved
