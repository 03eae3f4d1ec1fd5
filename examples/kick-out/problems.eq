-- Each problem is named for one of GHC's criteria, and goes wrong under the strategy file without it:
--   rolesolve compare --strategy solution3 --strategy-file examples/kick-out/without-K1.toml examples/kick-out/problems.eq

type family F a

-- No Derived can rewrite a Given, so sending the Given back is work for nothing.
problem K0
  [G/R] a ~ [b]
  [D/N] b ~ Int
  [W/R] a ~ [b]
  expect solved

-- If the first Given stayed, the second would hide it, and nothing would be known of `c`.
problem K1
  [G/R] b ~ c
  [G/N] b ~ Int
  [W/R] c ~ Int
  expect solved

-- GHC's ticket 19042. If the first Given stayed, `F a` would become `F Int`, and that `F a` again.
problem K2
  [G/N] F Int ~ F a
  [G/N] a ~ Int
  [W/N] F a ~ F Int
  expect solved

-- If the Wanted stayed when its right side got a rule, it would never be seen to hold.
problem K3
  [G/R] b ~ ?x
  [D/N] ?x ~ a
  [W/R] ?x ~ a
  expect solved

-- The first Given has `c` on its right. Sent back when `c` gets a rule, it no longer serves the Wanted.
problem K4
  [G/R] a ~ c
  [G/R] a ~ f a
  [G/R] f c ~ f a
  [W/R] f c ~ a
  expect solved
