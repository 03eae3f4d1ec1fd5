-- Solved, with ?k := k and ?rest := rest.
-- The inner Given mentions ?rest, whose kind mentions ?k. That must not stop the outer Wanted from filling ?rest.
data Spine (xs :: [k])

implication k ?k (?rest :: [?k]) (rest :: [k]) where
  [W/N] Spine ?rest ~~ Spine rest
  implication where
    [G/N] ?rest ~ '[]
    [W/N] Int ~ Int
expect solved
