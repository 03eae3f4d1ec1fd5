-- The argument of `f` is nominal, but that of `Maybe` is representational. A rewriter that looked
-- at the argument again after rewriting the head would go a → f b → Maybe b → Maybe (g a) → …

problem by-givens
  [G/R] a ~ [f b]
  [G/R] b ~ [g a]
  [G/R] f ~ Maybe
  [G/R] g ~ Maybe
  [W/R] a ~ Int
  expect terminates

problem by-deriveds
  [G/R] a ~ f b
  [G/R] b ~ g a
  [D/R] f ~ Maybe
  [D/R] g ~ Maybe
  [D/R] a ~ b
  expect terminates
