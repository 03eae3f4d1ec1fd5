-- Solved, with ?r := 'LiftedRep. Equal foralls have binders of equal kinds.
explicit kinds
data Int :: Type

implication (?r :: RuntimeRep) where
  [W/N] (forall y. y -> Int) ~~ (forall (z :: TYPE ?r). FUN @?r @'LiftedRep z Int)
expect solved
