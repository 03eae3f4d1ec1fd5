-- The built-in types that a file declares anew are still needed for kinds.

data Type = Type
data Constraint
data Nat = Z | S Nat
data Proxy a = Proxy
data Bool = True | False
class C a

problem own-kinds
  [W] (Type, Constraint, Proxy ('S 'Z), Proxy 3, Proxy (C Int), Proxy 'True, Proxy '[Type]) ~ ?x
  [W/R] Proxy a ~ Proxy Maybe
