-- Problems whose verdict depends on --kind-role.

newtype K = MkK Type

-- Only a representational cast takes Int from Type to K.
problem cast-through-a-newtype
  [W/N] (?x :: K) ~~ Int

-- Only a nominal kind equality says that the kinds are the same type.
problem kinds-are-equal
  [G/N] (t :: j) ~~ (s :: k)
  [W/N] j ~ k

problem kinds-are-coercible
  [G/N] (t :: j) ~~ (s :: k)
  [W/R] j ~ k
