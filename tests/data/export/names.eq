-- Names that some version of Haskell reserves, imports or reads otherwise.

data Own = Just | Refl | A' | Own :% Own
data a :~: b
data a == b
data TestEquality
data a % b
data a - b
data Natural
data List a
data Unit
data Shadow a = forall a. Shadow a
type Twice :: forall a. a -> Type
data Twice a = Twice
data Reserved family role rec static pattern = Reserved family role rec static pattern
type family Under _a where
  Under _a = [_a]

problem flexible
  [W] ?x ~ Int
problem underscores
  [W] Under _x ~ [?x]
  [W] ?x' ~ Bool
problem own-constructors
  [W] Proxy '[ 'Just, 'Refl, 'Refl ':% 'Just] ~ Proxy ?x
  [W] Maybe Int ~ ?y
problem primed-constructor
  [W] Proxy A' ~ ?x
problem names-of-base
  [W] (Int :~: Int, Int == Int, TestEquality, Natural, Nat, List [Unit]) ~ ?x
problem operators
  [W] (Int % Int, Int - Int, Proxy ((%) Int :: Type -> Type)) ~ ?x
problem shadowed-parameter
  [W/R] Shadow Int ~ Shadow Bool
problem signature-and-parameter
  [W/R] Twice Int ~ Twice Bool
problem keywords
  [G] Reserved case data foreign mdo proc ~ type
  [W] ?in ~ type
problem literals
  [W] Proxy '("a\"\n\1234\&5", "λ", 0x10, 123456789012345678901234567890) ~ ?x
