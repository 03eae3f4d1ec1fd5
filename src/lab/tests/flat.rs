//! Flat problems over data types and variables, for which `proofs/Stops.v` shows that the loop stops.

use super::properties::Edges;
use super::{scaled, seed};
use crate::lab::generate::{below, seeded};
use crate::solver::{Bound, Options, solve};
use crate::strategy::Strategy;
use crate::types::{FlavourRole, Problem, Verdict};
use quickcheck::{Arbitrary, Gen};

pub(super) const DECLARATIONS: &str = "data List a = List a
data Pair a b = Pair a b
data Table k v = Table k v
type role Table nominal representational
data Ghost (a :: Type) = Ghost
";

struct Generator<'a> {
    random: &'a mut Gen,
    has_flexible: bool,
}

impl Generator<'_> {
    fn pick(&mut self, words: &[&str]) -> String {
        words[below(self.random, words.len())].to_owned()
    }

    /// Of kind `Type -> Type`.
    fn function(&mut self, depth: usize) -> String {
        match below(self.random, 8) {
            0..4 => format!("({} :: Type -> Type)", self.pick(&["f", "g", if self.has_flexible { "?h" } else { "f" }])),
            4..6 => self.pick(&["List", "List", "Ghost"]),
            _ => format!("{} {}", self.pick(&["Pair", "Table"]), self.ty(depth)),
        }
    }

    fn ty(&mut self, depth: usize) -> String {
        match below(self.random, if depth == 0 { 6 } else { 14 }) {
            0 => self.pick(&["Int", "Int", "Bool"]),
            1 | 2 if self.has_flexible => format!("({} :: Type)", self.pick(&["?x", "?y"])),
            1..6 => format!("({} :: Type)", self.pick(&["a", "b", "c", "d"])),
            _ => format!("({} {})", self.function(depth - 1), self.ty(depth - 1)),
        }
    }

    /// Unrelated sides nearly always clash, so most are made of those that earlier constraints equate.
    fn sides(&mut self, earlier: &[[String; 2]], depth: usize) -> [String; 2] {
        match below(self.random, 8) {
            0..3 if !earlier.is_empty() => {
                let [one, other] = [(); 2].map(|()| &earlier[below(self.random, earlier.len())]);
                [one[0].clone(), if below(self.random, 4) == 0 { other[1].clone() } else { one[1].clone() }]
            }
            3..6 if depth > 0 => {
                let (head, [a, b]) = (self.pick(&["Pair", "Pair", "Table"]), self.sides(earlier, depth - 1));
                let [c, d] = self.sides(earlier, depth - 1);
                [format!("({head} {a} {d})"), format!("({head} {b} {c})")]
            }
            _ => [self.ty(depth.min(usize::from(earlier.len().is_multiple_of(2)))), self.ty(2)],
        }
    }

    fn text(&mut self, strategy: &Strategy) -> String {
        let (mut text, mut earlier) = (String::new(), Vec::new());
        let (givens, goals) = (1 + below(self.random, 4), 1 + below(self.random, 2));
        for index in 0..givens + goals {
            let flavour = match index + 1 {
                place if place <= givens => "G",
                place if place < givens + goals && !strategy.deriveds_as_wanteds => &self.pick(&["D", "D", "W"]),
                _ => "W",
            };
            let [lhs, rhs] = if below(self.random, 6) == 0 {
                [self.function(1), self.function(1)]
            } else {
                let sides = if flavour == "G" { [self.ty(index % 2), self.ty(2)] } else { self.sides(&earlier, 2) };
                earlier.push(sides.clone());
                sides
            };
            text += &format!("[{flavour}/{}] {lhs} ~ {rhs}\n", self.pick(&["N", "R", "R"]));
        }
        text
    }

    /// Over so few variables that cycles, links and kick-outs are common.
    fn knot(&mut self, depth: usize) -> String {
        match below(self.random, if depth == 0 { 4 } else { 9 }) {
            0 | 1 if self.has_flexible => format!("({} :: Type)", self.pick(&["?x", "?y"])),
            0..4 => format!("({} :: Type)", self.pick(&["a", "b", "c"])),
            4 | 5 => format!("(List {})", self.knot(depth - 1)),
            6 => {
                format!("({} {} {})", self.pick(&["Pair", "Pair", "Table"]), self.knot(depth - 1), self.knot(depth - 1))
            }
            _ => format!("({} {})", self.function(0), self.knot(depth - 1)),
        }
    }

    fn knotted_text(&mut self, strategy: &Strategy) -> String {
        let flavours: &[&str] = if strategy.deriveds_as_wanteds { &["G", "W"] } else { &["G", "G", "D", "W", "W"] };
        let line = |index: usize| {
            let sides = match below(self.random, 12) {
                0 => [self.function(0), self.function(0)],
                _ => [self.knot(index % 3), self.knot(2)],
            };
            format!("[{}/{}] {}\n", self.pick(flavours), self.pick(&["N", "R", "R"]), sides.join(" ~ "))
        };
        (0..6).map(line).collect()
    }
}

fn parse(text: &str) -> Problem {
    crate::parse("flat", text).unwrap().remove(0)
}

/// Constraints over [`DECLARATIONS`].
pub(super) fn random_text(random: &mut Gen, strategy: &Strategy) -> String {
    let (has_flexible, is_knotted) = (below(random, 3) == 0, below(random, 2) == 0);
    let mut generator = Generator { random, has_flexible };
    if is_knotted { generator.knotted_text(strategy) } else { generator.text(strategy) }
}

/// A random file that meets condition 1, with some of the copies that a file may ask for.
pub(super) fn random_strategy(random: &mut Gen) -> Strategy {
    let pairs = FlavourRole::ALL.into_iter().flat_map(|from| FlavourRole::ALL.map(|to| (from, to)));
    let allowed = pairs.filter(|&(from, to)| Strategy::builder("copy").copy(from, to).build().is_ok());
    Strategy {
        copies: allowed.filter(|_| below(random, 4) == 0).collect(),
        ..Edges::arbitrary(random).safe().strategy()
    }
}

#[test]
fn no_flat_problem_runs_out_of_fuel() {
    let mut random = seeded(seed());
    for _ in 0..scaled(20) {
        let options = Options::default().strategy(random_strategy(&mut random));
        for _ in 0..50 {
            let text = DECLARATIONS.to_owned() + &random_text(&mut random, &options.strategy);
            let problem = parse(&text);
            let solution = solve(&problem, &options);
            assert!(solution.verdict() > Verdict::Limit, "{text}");
            assert!(!solution.bounds().contains(&Bound::Links), "kinds agree in {text}");
        }
    }
}

#[test]
fn links_that_add_an_argument_on_each_round_are_cut_off() {
    let text = "[G/R] (f :: Type -> k) [[a]] ~ (g :: Type -> k) b
[D/R] g ~ (h :: Type -> Type -> k) [[a]]
[D/R] h ~~ f
[W/R] f [[a]] ~ c";
    let problem = parse(text);
    let solution = solve(&problem, &Options::default());
    assert_eq!((solution.verdict(), solution.bounds()), (Verdict::Stuck, &[Bound::Links][..]));
}

#[test]
fn a_stuck_part_of_a_copy_is_not_copied_again() {
    let problem = parse(&format!("{DECLARATIONS}[G/R] a ~ Table c Int\n[W/N] a ~ Table b Int"));
    let (given, wanted) = (FlavourRole::GR, FlavourRole::WR);
    let strategy = Strategy::builder("copies").rewrite(given, [given, wanted]).copy(FlavourRole::WN, wanted);
    let solution = solve(&problem, &Options::default().strategy(strategy.build().unwrap()));
    assert_eq!((solution.verdict(), solution.stats().copies), (Verdict::Stuck, 1));
}
