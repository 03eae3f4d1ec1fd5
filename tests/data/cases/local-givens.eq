-- One value of ?r would solve both blocks, so the failure of another is no contradiction.
type family G a

problem call  -- ?r := G Int
  implication where
    [G] G Int ~ Bool
    [W] ?r ~ G Int
  implication where
    [G] G Int ~ Char
    [W] ?r ~ G Int
  expect stuck

problem own-flexible-variable  -- ?r := a
  implication ?y where
    [G] ?y ~ Int
    [W] ?r ~ Int
    [W] [?y] ~ [a]
  implication ?y where
    [G] ?y ~ Bool
    [W] ?r ~ Bool
    [W] [?y] ~ [a]
  expect stuck
