//! Short problems that never end, or that explode. Each kind is a text with three sizes to vary.

pub struct Kind {
    pub name: &'static str,
    pub text: fn([usize; 3]) -> String,
}

/// `f(0)`, `f(1)` and so on, one after another.
fn each(count: usize, f: impl Fn(usize) -> String) -> String {
    (0..count).map(f).collect()
}

fn nest(head: &str, depth: usize, inner: &str) -> String {
    format!("{}{inner}{}", format!("({head} ").repeat(depth), ")".repeat(depth))
}

/// `Big` is the Peano number 2ⁿ.
fn peano(n: usize) -> String {
    let double = "type family Double n where\n  Double Z = Z\n  Double (S n) = S (S (Double n))";
    format!("data Z\ndata S n\n{double}\ntype Big = {}\n", nest("Double", n, "(S Z)"))
}

const SAME: &str = "type family Same a b where\n  Same a a = Int\n  Same a b = Bool\n";

/// `Go` goes round for ever, and makes `step` its next second argument.
fn arithmetic(kind: &str, test: &str, step: &str, start: &str) -> String {
    let family = |name: &str, kind: &str, result: &str, operation: &str| {
        format!("type family {name} (a :: {kind}) (b :: {kind}) :: {result}\ntype primitive {name} {operation}\n")
    };
    let numeric = [("Add", "add"), ("Mul", "multiply"), ("Pow", "power"), ("Div", "divide"), ("Mod", "remainder")];
    format!(
        "explicit kinds\n{}{}{}type family Go (o :: Ordering) (n :: Nat) (x :: {kind}) :: Nat where\n  \
         forall (n :: Nat) (x :: {kind}). Go 'EQ n x = Go ({test}) (Add n 1) ({step})\n[W] Go 'EQ 1 ({start}) ~ 0\n",
        numeric.map(|(name, operation)| family(name, "Nat", "Nat", operation)).concat(),
        family("Append", "Symbol", "Symbol", "append"),
        family("Cmp", kind, "Ordering", "compare 'LT 'EQ 'GT"),
    )
}

pub const KINDS: &[Kind] = &[
    Kind {
        name: "growing-family",
        text: |[a, b, _]| {
            let call = nest("Maybe", b, &format!("(L {})", nest("Maybe", a, "a")));
            format!("type family L a where\n  L a = {call}\n[W] L Int ~ L Bool\n")
        },
    },
    Kind {
        name: "wide-family",
        text: |[a, b, _]| {
            let (params, turned) =
                (each(8 * a, |i| format!(" a{i}")), each(8 * a, |i| format!(" [a{}]", (i + b) % (8 * a))));
            format!("type family L{params} where\n  L{params} = L{turned}\n[W] L{} ~ Int\n", " Int".repeat(8 * a))
        },
    },
    Kind {
        name: "doubling-family",
        text: |[a, _, _]| {
            let grown = nest("Maybe", a, "(a, a)");
            format!(
                "{SAME}type family L t a b where\n  L Bool a b = L (Same a b) {grown} (b, b)\n[W] L Bool x Int ~ Int\n[G] x ~ [y]\n"
            )
        },
    },
    Kind {
        name: "many-equations",
        text: |[a, b, _]| {
            let equation = |i| format!("  L {} a a = Int\n", nest("Maybe", i % b, "c"));
            format!(
                "type family L c a b where\n{}  L c a b = L (Maybe c) [a] [b]\n[W] L Int Int Bool ~ Int\n",
                each(8 * a, equation)
            )
        },
    },
    Kind {
        name: "apartness",
        text: |[a, b, _]| {
            let next = format!("L v (a, {}) (b, G a)", nest("Maybe", b - 1, "v"));
            let earlier = "  L v a a = Int\n".repeat(a);
            format!("type family G a\ntype family L v a b where\n{earlier}  L v a b = {next}\n[W] L v Int Bool ~ Int\n")
        },
    },
    Kind {
        name: "apartness-chain",
        text: |[a, b, _]| {
            let list = |name, end, item| {
                format!(
                    "type family {name} n a where\n  {name} Z a = {end}\n  {name} (S n) a = Either ({name} n a) {item}\n"
                )
            };
            let lists = [list("Copies", "Int", "a"), list("Calls", "Bool", "(G n)")].concat();
            let goals = each(b, |i| format!("[W] Same (Copies Big a{i}) (Calls Big Int) ~ Bool\n"));
            format!("{}{SAME}type family G n\n{lists}{goals}", peano(a + 10))
        },
    },
    Kind {
        name: "family-under-forall",
        text: |[a, b, _]| {
            let binders = each(a, |i| format!(" x{i}"));
            format!(
                "type family L a\nnewtype N a = N (forall{binders}. (x0, L a) -> N {})\ntype instance L [a] = (L a, N a)\n[W/R] N Int ~ N Bool\n",
                nest("[]", b, "(a, x0)")
            )
        },
    },
    Kind {
        name: "many-foralls",
        text: |[a, b, c]| {
            let layer = |name: &str, i: usize| {
                let (binders, used) = (each(4 * b, |j| format!(" x{j}")), each(4 * b, |j| format!("x{j} -> ")));
                format!(
                    "newtype {name}{} a = {name}{i} (forall{binders}. {used}({name}{i} (a, x0), {name}{i} [a]))\n",
                    i + 1
                )
            };
            let layers = each(2 * a, |i| layer("A", i) + &layer("B", i));
            format!(
                "newtype A0 a = A a\nnewtype B0 a = B a\n{layers}[W/R] A{0} {1} ~ B{0} {1}\n",
                2 * a,
                nest("Maybe", c, "a")
            )
        },
    },
    Kind {
        name: "big-comparison",
        text: |[a, _, _]| arithmetic("Nat", "Cmp (Add x n) (Add n x)", "x", &format!("Pow 7 {}", 500 * a)),
    },
    Kind {
        name: "big-division",
        text: |[a, b, _]| {
            let rest = format!("Mod (Mod (Mul x x) (Add x n)) {b}");
            arithmetic("Nat", &format!("Cmp ({rest}) ({rest})"), "x", &format!("Pow 7 {}", 300 * a))
        },
    },
    Kind {
        name: "big-power",
        text: |[a, _, _]| arithmetic("Nat", &format!("Cmp (Div n (Pow (Add n 1) {})) 0", 150 * a), "x", "0"),
    },
    Kind {
        name: "long-string",
        text: |[a, b, _]| {
            let step = if b % 2 == 0 { "x" } else { "Append x \"a\"" };
            arithmetic("Symbol", "Cmp x x", step, &format!("\"{}\"", "a".repeat(300 * a)))
        },
    },
    Kind {
        name: "growing-newtype",
        text: |[a, b, _]| {
            let newtype = |name| {
                format!(
                    "newtype {name} a = {name} ({})\n",
                    each(a, |i| format!("{name} {} -> ", nest("Maybe", i + b, "a"))) + "a"
                )
            };
            format!("{}{}[W/R] N Int ~ M Int\n", newtype("N"), newtype("M"))
        },
    },
    Kind {
        name: "newtypes-with-links",
        text: |[a, b, _]| {
            let givens = format!("[G/R] d ~ {}\n[G/R] f d ~ f e\n[G/N] Id e ~ f d\n", nest("f", a + 1, "d"));
            let goal = format!("[W/R] Id (Id e, Stream (Id e)) ~ (f d, Stream {})\n", nest("f", b, "e"));
            format!("newtype Id a = Id a\nnewtype Stream a = Stream (a, Stream a)\n{givens}{goal}")
        },
    },
    Kind {
        name: "many-links",
        text: |[a, b, c]| {
            let links =
                each(4 * a, |i| format!("[G/R] f{i} a ~ (f{} a, f{} a)\n", (i + 1) % (4 * a), (i + b) % (4 * a)));
            format!(
                "newtype N a = N (N [a], N (a, a))\n{links}{}",
                each(c, |i| format!("[W/R] f{i} a ~ N b\n[W/R] f0 a ~ f{} a\n", i + 1))
            )
        },
    },
    Kind {
        name: "growing-premises",
        text: |[a, b, c]| {
            let given = |i| {
                format!(
                    "[G] forall x y. (Coercible (f {}) (f [y]), Coercible (f (x, x)) (f y)) => Coercible (f x) (f y)\n",
                    nest("Maybe", i + b, "x")
                )
            };
            each(a, given) + &each(c, |i| format!("[W/R] f a{i} ~ f Int\n"))
        },
    },
    Kind {
        name: "growing-instances",
        text: |[a, b, c]| {
            let givens = each(a, |i| format!("[G] forall x. (f x ~R f ({}, x))\n", nest("Maybe", i * b, "x")));
            givens + &each(4 * c, |i| format!("[W/R] [f a{i}] ~ [f (g b)]\n"))
        },
    },
    Kind {
        name: "endless-improvement",
        text: |[a, b, _]| {
            let family =
                "type family I a = r | r -> a\ntype instance I [a] = [I a]\ntype instance I (a, b) = (I a, I b)\n";
            let goal = |i| format!("[W] I ?x{i} ~ {}\n", nest("[]", b - 1, &format!("(?x{}, I ?x{i})", (i + 1) % a)));
            format!("{family}{}", each(a, goal))
        },
    },
    Kind {
        name: "injective-pairs",
        text: |[a, b, _]| {
            let family = "type family I a = r | r -> a\ntype family Calls n a where\n  Calls Z a = Int\n  Calls (S n) a = (I (n, a), Calls n a)\n";
            let copies = "type family Copies n where\n  Copies Z = Int\n  Copies (S n) = (Bool, Copies n)\n";
            format!("{}{family}{copies}{}", peano(a + 8), each(b, |i| format!("[W] Calls Big ?x{i} ~ Copies Big\n")))
        },
    },
    Kind {
        name: "cyclic-givens",
        text: |[a, b, c]| {
            let family = "type family F a\ntype instance F (a, b) = (F a, F b)\ntype instance F [a] = [F a]\n";
            let givens =
                each(a, |i| format!("[G] a{i} ~ (F a{}, {})\n", (i + 1) % a, nest("F", b, &format!("[a{i}]"))));
            format!("{family}{givens}{}", each(c, |i| format!("[W] F a{} ~ b\n", i % a)))
        },
    },
    Kind {
        name: "cyclic-coercions",
        text: |[a, b, c]| {
            let givens = each(4 * a, |i| format!("[G/R] a{} ~ (a{}, {})\n", i % b, (i + 1) % b, nest("[]", i, "a0")));
            givens + &each(c, |i| format!("[W/R] a{i} ~ [a{}]\n", i + 1))
        },
    },
    Kind {
        name: "doubling-variables",
        text: |[a, b, c]| {
            let chain = each(4 * a, |i| format!("[W] ?x{} ~ (F ?x{i}, ?x{i})\n", i + 1));
            let goals = each(c, |i| format!("[W] Same ?x{} {} ~ ?y{i}\n", 4 * a, nest("F", b, &format!("?x{i}"))));
            format!("{SAME}type family F a\ntype instance F (a, b) = (F b, [F a])\n{goals}{chain}")
        },
    },
    Kind {
        name: "waking-implications",
        text: |[a, b, c]| {
            let block = |i: usize| {
                let lines = each(b, |depth| format!("{}implication where\n", "  ".repeat(depth)));
                let indent = "  ".repeat(b);
                format!(
                    "{lines}{indent}[W] F ?x{} ~ [?x{i}]\n{indent}[W] G ?x{i} ~ {}\n",
                    i + 1,
                    nest("[]", c, &format!("(G (G ?x{i}))"))
                )
            };
            let families = "type family F a\ntype instance F [a] = [[F a]]\ntype family G a = r | r -> a\ntype instance G [a] = [G a]\n";
            format!("{families}[G] forall p q. Coercible p q => Coercible (m p) (m q)\n{}", each(a, block))
        },
    },
    Kind {
        name: "retried-implications",
        text: |[a, b, _]| {
            let families = "type family G a = r | r -> a\ntype instance G [a] = Maybe (G a)\ntype instance G Bool = Int\n\
                type family F a :: Type -> Type\ntype instance F Int = []\n";
            let block = |i| {
                format!(
                    "implication where\n  [W] G (F ?x{i} Bool) ~ {}\nimplication where\n  [W] ?x{i} ~ Int\n",
                    nest("Maybe", b, "Int")
                )
            };
            format!("{families}[G] forall p q. Coercible p q => Coercible (m p) (m q)\n{}", each(a, block))
        },
    },
    Kind {
        name: "growing-kinds",
        text: |[a, _, _]| {
            let grown = nest("'Just", a, "a");
            format!("type family L (a :: k) :: Type where\n  L (f a) = L '(f a, {grown})\n[W] L (Proxy Int) ~ Int\n")
        },
    },
];
