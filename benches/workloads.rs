//! Six families of solvable problems, at any size, for rolesolve, GHC and z3.

#![allow(dead_code, reason = "each benchmark and test uses a part")]

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Givens `a0 ~ a1`, `a1 ~ a2`, …; wanted `a0 ~ aN`.
    Chain,
    /// Givens `F ai ~ ai+1`, likewise `bi`, and `a0 ~ b0`; wanted `aN ~ bN`.
    Congruence,
    /// Givens `ai ~R [ai+1]`, `bi ~R List bi+1` and `aN ~R bN`; wanted `a0 ~R b0`.
    Roles,
    /// N newtypes, each wrapping the one before; wanted `TN ~R Int`.
    Tower,
    /// Wanted `Even (Mul N N) ~ Yes`, by closed families: quadratic in N, which must be even.
    Peano,
    /// Givens `ai ~ (ai+1, ai+1)`, likewise `bi`, and `aN ~ bN`; wanted `a0 ~ b0`: 2^N as a tree.
    Dag,
}

/// The order of the Givens, or of a tower's declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Shuffled,
    Ascending,
    Descending,
}

impl Order {
    pub const ALL: [Order; 3] = [Order::Shuffled, Order::Ascending, Order::Descending];

    fn apply<T>(self, items: &mut [T]) {
        match self {
            Order::Shuffled => fastrand::Rng::with_seed(1).shuffle(items),
            Order::Ascending => {}
            Order::Descending => items.reverse(),
        }
    }
}

/// The role's letter and the two sides.
type Equality = (char, String, String);

pub struct Workload {
    size: usize,
    declarations: Vec<String>,
    givens: Vec<Equality>,
    wanted: Equality,
}

const PEANO: &str = "data Z\ndata S n\ndata Yes\ndata No
type family Add a b where\n  Add Z b = b\n  Add (S a) b = S (Add a b)
type family Mul a b where\n  Mul Z b = Z\n  Mul (S a) b = Add b (Mul a b)
type family Even a where\n  Even Z = Yes\n  Even (S Z) = No\n  Even (S (S a)) = Even a";

impl Workload {
    pub fn new(family: Family, size: usize, order: Order) -> Self {
        let links = |variables: &str, link: fn(char, usize, usize) -> Equality| {
            let mut links: Vec<Equality> =
                variables.chars().flat_map(|v| (0..size).map(move |i| link(v, i, i + 1))).collect();
            order.apply(&mut links);
            links
        };
        let ends = |role, i: usize| (role, format!("a{i}"), format!("b{i}"));
        let (declarations, mut givens, last, wanted) = match family {
            Family::Chain => (
                vec![],
                links("a", |v, i, j| ('N', format!("{v}{i}"), format!("{v}{j}"))),
                None,
                ('N', "a0".into(), format!("a{size}")),
            ),
            Family::Congruence => {
                let links = links("ab", |v, i, j| ('N', format!("(F {v}{i})"), format!("{v}{j}")));
                (vec!["type family F a".into()], links, Some(ends('N', 0)), ends('N', size))
            }
            Family::Roles => {
                let links = links("ab", |v, i, j| {
                    ('R', format!("{v}{i}"), if v == 'a' { format!("[a{j}]") } else { format!("(List b{j})") })
                });
                (vec!["newtype List a = List [a]".into()], links, Some(ends('R', size)), ends('R', 0))
            }
            Family::Tower => {
                let floors = (1..=size).map(|i| format!("newtype T{i} = T{i} T{}", i - 1));
                let mut floors: Vec<String> = ["newtype T0 = T0 Int".into()].into_iter().chain(floors).collect();
                order.apply(&mut floors);
                (floors, vec![], None, ('R', format!("T{size}"), "Int".into()))
            }
            Family::Peano => {
                let number = format!("{}Z{}", "(S ".repeat(size), ")".repeat(size));
                (vec![PEANO.into()], vec![], None, ('N', format!("(Even (Mul {number} {number}))"), "Yes".into()))
            }
            Family::Dag => {
                let links = links("ab", |v, i, j| ('N', format!("{v}{i}"), format!("({v}{j}, {v}{j})")));
                (vec![], links, Some(ends('N', size)), ends('N', 0))
            }
        };
        givens.extend(last);
        Workload { size, declarations, givens, wanted }
    }

    pub fn problem(&self) -> String {
        let constraints = self.givens.iter().map(|given| ('G', given)).chain([('W', &self.wanted)]);
        let lines = constraints.map(|(flavour, (role, s, t))| format!("\n[{flavour}/{role}] {s} ~ {t}"));
        [self.declarations.join("\n")].into_iter().chain(lines).collect()
    }

    /// For `ghc -fno-code`.
    pub fn haskell(&self) -> String {
        let given = |(role, s, t): &Equality| {
            if *role == 'N' { format!("\n  ({s} ~ {t}) =>") } else { format!("\n  Coercible {s} {t} =>") }
        };
        let (context, (role, s, t)) = (self.givens.iter().map(given).collect::<String>(), &self.wanted);
        let goal = if *role == 'N' {
            format!("{s} :~: {t}\ngoal = Refl")
        } else {
            format!("Coercion {s} {t}\ngoal = Coercion")
        };
        format!(
            "{{-# LANGUAGE TypeFamilies, TypeOperators, FlexibleContexts, AllowAmbiguousTypes, ScopedTypeVariables, UndecidableInstances, RankNTypes #-}}\n\
             {{-# OPTIONS_GHC -freduction-depth=0 -fconstraint-solver-iterations=0 -w #-}}\n\
             module M where\nimport Data.Type.Coercion\nimport Data.Coerce\nimport Data.Type.Equality\n{}\ngoal ::{context} {goal}\n",
            self.declarations.join("\n")
        )
    }

    /// For egg: one side to a line, with the Wanted's last.
    pub fn sides(&self) -> String {
        self.givens.iter().chain([&self.wanted]).map(|(_, s, t)| format!("{s}\n{t}\n")).collect()
    }

    /// For z3; only chain and congruence can be said in its logic.
    pub fn smt(&self) -> String {
        let variables = if self.declarations.is_empty() { "a" } else { "ab" };
        let constants: String = variables
            .chars()
            .flat_map(|v| (0..=self.size).map(move |i| format!("(declare-const {v}{i} T)\n")))
            .collect();
        let givens: String = self.givens.iter().map(|(_, s, t)| format!("(assert (= {s} {t}))\n")).collect();
        let (_, s, t) = &self.wanted;
        format!(
            "(set-logic QF_UF)(declare-sort T 0)(declare-fun F (T) T)\n{constants}{givens}(assert (not (= {s} {t})))(check-sat)\n"
        )
    }
}
