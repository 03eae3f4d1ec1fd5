//! Every problem of a given size over a small vocabulary, once for each way to name its variables.
//!
//! The size is the number of symbols. Variables get their names in order of first use, so no two
//! problems are renamings of each other.

use super::case::{Constraint, Decl};
use super::generate::{Features, Generator, seeded};
use super::term::Term;
use crate::types::FlavourRole;

/// The next size has over a hundred million problems.
pub(super) const LARGEST: usize = 6;

/// Rigid variables, flexible ones, and rigid ones that take an argument.
const NAMES: [[&str; LARGEST]; 3] =
    [["a", "b", "c", "d", "e", "i"], ["?x", "?y", "?z", "?w", "?v", "?s"], ["f", "g", "h", "l", "n", "o"]];

/// How many names of each sort are taken.
type Taken = [usize; 3];

#[derive(Clone, Copy)]
pub(super) struct Vocabulary {
    pub families: bool,
}

impl Vocabulary {
    /// The generator's, and the same for every seed.
    pub fn decls(self) -> Vec<Decl> {
        Generator::new(&mut seeded(0), Features { families: self.families, ..Features::default() }).into_decls()
    }

    fn heads(self, arity: usize, taken: Taken) -> Vec<(&'static str, Taken)> {
        let (constants, sorts): (&[&str], &[usize]) = match arity {
            0 => (&["Int", "Age"], &[0, 1]),
            1 if self.families => (&["[]", "Id", "F", "Inj"], &[2]),
            1 => (&["[]", "Id"], &[2]),
            _ => (&["Map"], &[]),
        };
        let variables = sorts.iter().flat_map(|&sort| {
            (0..=taken[sort]).map(move |index| {
                let mut after = taken;
                after[sort] = taken[sort].max(index + 1);
                (NAMES[sort][index], after)
            })
        });
        constants.iter().map(|&name| (name, taken)).chain(variables).collect()
    }

    /// Each list of `count` terms that have `size` symbols in all.
    fn terms(self, count: usize, size: usize, taken: Taken) -> Vec<(Vec<Term>, Taken)> {
        if count == 0 || size < count {
            return Vec::from_iter((size == count).then_some((Vec::new(), taken)));
        }
        let mut lists = Vec::new();
        for arity in 0..=2 {
            for (head, taken) in self.heads(arity, taken) {
                for (mut rest, taken) in self.terms(count - 1 + arity, size - 1, taken) {
                    let first = Term::new(head, Vec::from_iter(rest.drain(..arity)));
                    rest.insert(0, first);
                    lists.push((rest, taken));
                }
            }
        }
        lists
    }

    pub fn problems(self, size: usize) -> impl Iterator<Item = Vec<Constraint>> {
        let flavours = FlavourRole::ALL;
        (1..=size / 2).flat_map(move |count| self.terms(2 * count, size, [0; 3])).flat_map(move |(sides, _)| {
            // Each digit of the number picks a flavour.
            (0..flavours.len().pow(sides.len() as u32 / 2)).map(move |mut number| {
                let constraint = |pair: &[Term]| {
                    let flavour = flavours[number % flavours.len()];
                    number /= flavours.len();
                    Constraint { flavour, sides: [pair[0].clone(), pair[1].clone()], block: "" }
                };
                sides.chunks(2).map(constraint).collect()
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::case::{Batch, symbols};
    use std::collections::BTreeSet;

    #[test]
    fn each_small_problem_comes_once() {
        let vocabulary = Vocabulary { families: true };
        // Pairs of leaves: 4 of constants, 8 with one variable, and 6 of variables.
        assert_eq!(vocabulary.problems(2).count(), 6 * 18);
        // Either side can have any of 5 heads.
        assert_eq!(vocabulary.problems(3).count(), 6 * 18 * 2 * 5);
        let batch = Batch { decls: vocabulary.decls(), problems: vocabulary.problems(4).collect() };
        let cases = (0..batch.problems.len()).map(|index| batch.case(index));
        let texts: BTreeSet<String> =
            cases.inspect(|case| assert_eq!(symbols(&case.constraints), 4)).map(|c| c.to_string()).collect();
        assert_eq!(texts.len(), batch.problems.len());
        assert!(texts.contains("[G/R] a ~ b\n[W/N] ?x ~ a\n") && texts.contains("[D/R] f a ~ g b\n"));
        assert!(!texts.contains("[G/R] b ~ a\n[W/N] ?x ~ b\n"));
    }
}
