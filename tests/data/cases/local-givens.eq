-- `?r := G Int` would solve both blocks, so the failure of another value is no contradiction.
type family G a

implication where
  [G] G Int ~ Bool
  [W] ?r ~ G Int
implication where
  [G] G Int ~ Char
  [W] ?r ~ G Int
expect stuck
