-- GHC 9.0.2, 9.6.6 and 9.10.3 accept each.
data family D a
type family G a
type family J a = r | r -> a
type family C a
type instance C Int = Bool
type family I a
type instance I Bool = Int

problem two-levels-under-a-guess
  [W/R] D (J (J Int)) ~ D (J (J ?y))
  expect solved

problem plain-fill-first
  [W] ?s ~ C ?r
  [W] ?s ~ Bool
  implication where
    [W] ?r ~ I ?s
  expect solved

problem plain-fill-in-a-sibling
  implication where
    [W] ?s ~ C ?r
  implication where
    [W] ?s ~ Bool
  implication where
    [W] ?r ~ I ?s
  expect solved

problem result-of-a-given-is-rewritten
  [G] J a ~ G a
  [W] ?r ~ J (J a)
  [W] J (J ?s) ~ ?r
  expect solved
