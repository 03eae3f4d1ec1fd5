-- The last branch does not fire for Int, so it says nothing about ?x.
type family Bak a = r | r -> a where
  Bak Int = Char
  Bak Char = Int
  Bak a = a
[W/N] Bak ?x ~ Int
expect solved
