-- An endless argument is no reason to give up while something may still discard it.
type family If (c :: Bool) a b where
  If 'True a b = a
  If 'False a b = b
type family Pick a b where
  Pick Int b = Int
  Pick Bool [b] = b
type family Loop a where
  Loop a = Loop a
type family Grow a where
  Grow a = Grow [a]
type family F a
type family G a b
type instance G x Int = F Int

problem growing
  [W] If ?c Int (Grow Int) ~ Int
  [W] ?c ~ 'True
  expect solved

problem decided-by-a-sibling
  [W] (If ?c Int (Loop Int), Proxy ?c) ~ (Int, Proxy 'True)
  expect solved

problem decided-by-another-block
  implication where
    [W] If ?c Int (Loop Int) ~ Int
  implication where
    [W] ?c ~ 'True
  expect solved

problem in-a-given
  [G] a ~ If c Int (Loop Int)
  [G] c ~ 'True
  [W] a ~ Int
  expect solved

problem no-conditional
  [W] Pick ?c (Loop Int) ~ Int
  [W] ?c ~ Int
  expect solved

problem never-discarded
  [W] If ?c Int (Loop Int) ~ Int
  [W] ?c ~ 'False
  expect diverges

problem a-call-under-forall-that-reduces-later
  [G] F Int ~ (forall x. G x b)
  [G] b ~ Int
  [W] a ~ [F Int]
  expect stuck

problem two-calls-under-forall
  [G] F Int ~ (forall x. F Bool -> x)
  [G] F Bool ~ (forall x. F Int -> x)
  [W] a ~ [F Int]
  expect stuck

problem a-given-call-in-its-own-side
  [G] F a ~ [F a]
  [W] F a ~ [?x]
  expect solved

problem a-forall-that-appears-later
  [G] F Int ~ (forall a. a)
  [W] ?x ~ [F ?y]
  [W] ?y ~ Int
  expect stuck
