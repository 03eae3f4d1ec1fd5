-- On each of these, two versions of GHC disagree. The models `ghc-9.0`, `ghc-9.6` and `ghc-9.10` say how:
--   rolesolve compare --strategy ghc-9.0 --strategy ghc-9.6 --strategy ghc-9.10 examples/versions.eq

data Tag a = Tag
newtype Void a = Void (Void Int)
type family F a
type family Inj a = r | r -> a
type instance Inj Int = Bool
type instance Inj [a] = [Inj a]

-- 9.0 takes this Given for a contradiction, though `newtype A = A [A]` satisfies it.
problem cyclic-given
  [G/R] a ~ [a]
  [W/R] a ~ [a]

-- 9.0 makes no rule of a Given that has a call in a phantom argument.
problem call-in-a-phantom
  [G/R] c ~ Tag (F a)
  [W/R] Tag Int ~ c

-- 9.0 kicks the first Given out by K3 before K4 can keep it.
problem kept-by-K4
  [G/R] a ~ c
  [G/R] a ~ f a
  [G/R] f c ~ f a
  [W/R] f c ~ a

-- Since Deriveds went, an injective family's equations improve a coercion too.
problem coercion-improved-by-equation
  [W/R] Inj ?x ~ Bool

-- In 9.10, so do the Givens about it.
problem coercion-improved-by-given
  [G/N] Inj a ~ b
  [W/R] Inj ?x ~ b

-- With AllowAmbiguousTypes, 9.10 skips the ambiguity check, in which a contradictory context is an error.
problem contradictory-context
  [G/N] Int ~ Bool
  [W/N] Int ~ Bool

-- A regression. In the ambiguity check the Given is a Wanted, so 9.6 improves it to `g Int ~ [?y]`, and fails.
problem improved-in-the-ambiguity-check
  [G/R] Inj (g Int) ~ [Int]
  [W/R] c ~ c

-- A regression. 9.10 improves the coercion to `?x ~ Int` before the nominal Wanted can say `?x ~ e`.
problem improved-too-soon
  [G/R] Inj e ~ Bool
  [W/R] Inj ?x ~ Bool
  [W/N] Inj ?x ~ Inj e

-- A regression. After 9.0, any such Given stops the newtype being decomposed, even one that cannot match.
problem given-about-a-newtype
  [G/R] Void b ~ Void Int
  [W/R] Void Int ~ Void d
