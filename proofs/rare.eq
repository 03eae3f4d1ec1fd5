-- Problems for the rules that random ones seldom reach.
-- Each runs under the first strategy of `Runs.v` that its name starts with.

data List a = List a
data Pair a b = Pair a b
data Table k v = Table k v
type role Table nominal representational
data Ghost (a :: Type) = Ghost

problem solution3-one-split-thrice
[W/R] Pair (List a) (Pair (List a) (List a)) ~ Pair (List b) (Pair (List b) (List b))

problem solution1-part-of-a-copy
[G/R] a ~ Table c Int
[W/N] a ~ Table b Int

problem solution1-optional-wanted-waits
[G/R] a ~ Table c Int
[W/N] a ~ Table ?x Int
[W/N] ?x ~ d

problem random-link-before-flattening
[D/R] ?y ~ List (List ?x)
[D/R] ?x ~ ?y
[W/N] List ?y ~ ?x

problem random-eviction-of-a-twin
[W/R] List (List b) ~ b
[D/R] b ~ List b
[W/R] List b ~ b

problem solution3-eviction-spares-where-a-link-leads
[D/R] b ~ f b
[G/R] b ~ g b
[D/R] b ~ List a

problem solution3-link-from-the-longest-prefix
[G/R] f a ~ Int
[D/R] f ~ Pair (f b)
[D/R] f a ~ c

problem solution3-one-shadow-each
[W/R] b ~ ?y
[D/N] a ~ ?y
[W/R] b ~ a

problem solution3-order-after-a-fill
[W/N] ?h ?y ~ b
[D/N] c ~ ?y
[D/R] b ~ ?y

problem solution2-order-after-a-rule
[G/R] b ~ c
[G/R] List b ~ a
[G/N] List a ~ c

problem solution3-order-after-an-eviction
[W/R] ?y ~ a
[G/R] a ~ f ?y
[W/R] ?y ~ g ?y
[W/R] Pair a ~ g
[G/R] ?y ~ ?x
[D/N] Pair ?x (g b) ~ f ?y

problem solution3-twin-as-it-stands
[G/N] f ~ List
[G/R] c ~ Int
[W/R] a ~ List (f c)
[W/R] a ~ List (List c)

problem solution3-weight-through-a-value
[W/N] ?x ~ List ?y
[W/R] a ~ Ghost ?x
[W/N] ?y ~ ?z

problem solution3-waiting-again
[D/N] ?x ~ Pair ?y ?z
[W/R] ?y ~ Table ?z Int
[W/N] ?x ~ Pair (Table b Int) c

problem solution3-often-kicked-out
[W/R] ?i ~ Table ?z (Pair (Pair (Pair ?a ?b) (Pair ?c ?d)) (Pair (Pair ?e ?f) (Pair ?g ?h)))
[W/N] ?a ~ Int
[W/N] ?b ~ Int
[W/N] ?c ~ Int
[W/N] ?d ~ Int
[W/N] ?e ~ Int
[W/N] ?f ~ Int
[W/N] ?g ~ Int
[W/N] ?h ~ Int
[W/N] ?i ~ Table a b
[W/N] ?z ~ c

problem solution3-link-after-flattening
[G/R] a ~ Pair (Ghost Int) (Pair (Ghost Int) a)
[G/R] f (c :: Type) ~ Pair (Ghost ?x) (Pair (Ghost ?x) (f c))
[W/N] ?x ~ Int
[D/R] a ~ Pair (Ghost ?x) (f c)

problem solution3-link-that-closes-the-goal
[G/R] Pair (k (List c)) (g (List c)) ~ Pair (k (List c)) (g (List c))
[G/R] h (List (List c)) ~ (f (List c) :: Type)
[G/R] f (List c) ~ g (List c)
[G/R] g (List c) ~ k (List c)
[D/R] k ~ g
[D/R] f (List c) ~ h (List (List c))

problem solution1-only-equals-are-rationed
[G/R] a ~ List (List a)
[G/R] ?y ~ List a
[D/R] a ~ List a
[D/R] b ~ Table ?y Int
[W/R] List a ~ a
[W/R] b ~ Table a Int

problem copies-twice
[W/N] a ~ List b

-- Last, since it is the slowest to check.
problem solution3-ceiling
[G/R] (f :: Type -> k) (List (List a)) ~ (g :: Type -> k) b
[D/R] g ~ (h :: Type -> Type -> k) (List (List a))
[D/R] h ~~ f
[D/R] f (List (List a)) ~ c
