-- GHC's laws for its families on literals.
type family (a :: Nat) + (b :: Nat) :: Nat
type primitive (+) add
type family (a :: Nat) - (b :: Nat) :: Nat
type primitive (-) subtract
type family Mul (a :: Nat) (b :: Nat) :: Nat
type primitive Mul multiply
type family (a :: Nat) ^ (b :: Nat) :: Nat
type primitive (^) power
type family Div (a :: Nat) (b :: Nat) :: Nat
type primitive Div divide
type family Mod (a :: Nat) (b :: Nat) :: Nat
type primitive Mod remainder
type family Append (a :: Symbol) (b :: Symbol) :: Symbol
type primitive Append append
type family CmpNat (a :: Nat) (b :: Nat) :: Ordering
type primitive CmpNat compare 'LT 'EQ 'GT
type family CmpSymbol (a :: Symbol) (b :: Symbol) :: Ordering
type primitive CmpSymbol compare 'LT 'EQ 'GT
type family Leq (a :: Nat) (b :: Nat) :: Bool
type primitive Leq compare 'True 'True 'False
-- An equation of its own comes before the operation.
type family Odd (a :: Nat) (b :: Nat) :: Nat
type instance Odd 1 1 = 3
type primitive Odd add

problem units
  '[n + 0, 0 + n, n - 0, Mul n 1, Mul 1 n, n ^ 1, Div n 1] ~ '[n, n, n, n, n, n, n]
  '[Mul n 0, Mul 0 n, n ^ 0, 1 ^ n, Mod n 1] ~ '[0, 0, 1, 1, 0]
  '(Append "" s, Append s "", CmpNat n n, CmpSymbol s s) ~ '(s, s, 'EQ, 'EQ)
  '(Leq 0 n, Leq n n) ~ '( 'True, 'True)
  expect solved

problem no-more-than-ghc
  n + 1 ~ 1 + n
  expect stuck

problem zero-to-an-unknown-power
  0 ^ n ~ 0
  expect stuck

problem inversion
  '[?a + 1, 2 + ?b, ?c - 2, Mul 3 ?d, Mul ?e 4, 2 ^ ?f, ?g ^ 3] ~ '[3, 7, 5, 12, 8, 1024, 125]
  '(Append "ab" ?s, Append ?t "c\n") ~ '("abc", "abc\n")
  '(CmpNat ?h 4, Leq ?i 0) ~ '( 'EQ, 'True)
  expect solved

problem both-operands
  '(?a + ?b, Mul ?c ?d, Append ?s ?t) ~ '(0, 1, "")
  expect solved

problem nested-inversion
  (?n + 1) + 1 ~ 3
  expect solved

problem no-inverse
  '[?a + 5, Mul 2 ?b, 2 ^ ?c] ~ '[3, 5, 6]
  expect stuck

problem many-inverses
  ?a + ?b ~ 2
  expect stuck

problem cancellation
  '[a + ?b, ?c + a, Mul 2 ?d, ?e - 1, 2 ^ ?f] ~ '[a + b, c + a, Mul 2 d, e - 1, 2 ^ f]
  Append s ?t ~ Append s t
  expect solved

problem cancellation-against-a-given
  [G] a + b ~ c
  [W] a + ?b ~ c
  expect solved

problem zero-does-not-cancel
  Mul a ?b ~ Mul a b
  expect stuck

problem an-inverse-is-no-evidence
  [G] n + 1 ~ 3
  [W] n ~ 2
  expect stuck

problem escapes
  '(Append "\1" "2", CmpSymbol "\n" " ", CmpSymbol "\"" "#") ~ '("\1\&2", 'LT, 'LT)
  expect solved

problem huge-exponent
  '[1 ^ 99999999999999999999, 0 ^ 99999999999999999999] ~ '[1, 0]
  expect solved

problem own-equation
  '[Odd 1 1, Odd 1 2] ~ '[3, 3]
  expect solved

problem own-equation-is-not-overruled
  Odd 1 1 ~ 2
  expect insoluble

problem subtraction
  '[3 - ?a, a - ?b, ?c - a, 0 ^ ?d] ~ '[2, a - b, c - a, 1]
  expect solved

problem an-ill-kinded-fill-is-no-fault-of-the-givens
  [W] (?m :: Nat) ~~ 'EQ
  [W] 0 - (?m - ?n) ~ 0
  [W] ?n ~ 0
  expect insoluble
