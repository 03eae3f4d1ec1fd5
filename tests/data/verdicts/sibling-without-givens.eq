-- GHC 9.0.2 accepts this. Under the Given, `?r` could be `Bool` or `F Int`; the sibling says which.
type family F a
implication where
  [G] F Int ~ Bool
  [W] ?r ~ Bool
implication where
  [W] ?r ~ F Int
expect solved
