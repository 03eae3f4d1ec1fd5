-- The shape of GHC's test T5837: the Given and one reduction prove it.
type family Mirror t
type instance Mirror (Either l r) = Either (Mirror l) (Mirror r)
[G] s ~ Mirror (Either s Char)
[W] s ~ Either (Mirror s) (Mirror Char)
expect solved
