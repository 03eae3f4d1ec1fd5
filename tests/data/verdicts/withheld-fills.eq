-- The remark on each problem names the compilers that accept it.
type family G a
type family K a :: Type
type family P a :: K a
data family D a
newtype instance D [a] = D a

problem filled-with-an-endless-call -- GHC 9.10.3
  [G] G a ~ [G a]
  implication b ?y where
    [W] ?r ~ G ?y
    [W] G ?y ~ [?r]
    implication c where
      [W] ?y ~ a
  expect solved

problem call-as-a-kind -- all three, as a module
  implication c where
    [G] c ~ [?t]
    [W] c ~ c
  implication b ?y where
    [W] ?s ~ Proxy (P ?y)
  expect solved

problem promoted-by-a-guess -- GHC 9.0.2 and 9.6.6
  implication b ?y where
    [W] D ?r ~R D (G ?y)
  expect solved

problem unwrapped-while-waiting -- all three
  [W] D ?r ~R D ?s
  implication b where
    [W] ?s ~ [Int]
  expect solved

problem refuted-before-a-late-fill -- GHC 9.10.3
  [G] G Int ~ [G Int]
  [W] ?x ~ G ?y
  [W] ?x ~ [?x]
  [W] ?y ~ Int
  implication where
    [W] Int ~ Int
  expect solved

problem refuted-where-untouchable -- GHC 9.10.3
  [G] G Int ~ [G Int]
  implication where
    [G] a ~ Int
    [W] ?x ~ [?x]
  implication where
    [W] ?x ~ G Int
  expect solved

problem refuted-as-a-given -- no module can say it
  [G] G Int ~ [G Int]
  [G] ?x ~ [?x]
  [W] ?x ~ G Int
  expect solved

problem endless-call-under-another -- all three
  [G] G Int ~ [G Int]
  [W] ?x ~ K (G Int)
  expect solved
