//! The quantified Givens in scope, by a head that any goal they match must have.

use crate::types::{Flags, InputId, Matcher, Problem, Reading, Ty, Types};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Debug, Default)]
pub(super) struct QuantifiedGivens {
    /// Outermost first, each with its key and its conclusion. The key is `None` if both sides are
    /// headed by a binder.
    stack: Vec<(InputId, Option<Ty>, Matcher)>,
    places: FxHashMap<Option<Ty>, SmallVec<[usize; 2]>>,
}

impl QuantifiedGivens {
    pub fn push(&mut self, types: &Types, problem: &Problem, given: InputId) {
        let (binders, conclusion) = (&problem.quantifiers[&given].binders, problem.inputs[given].equality);
        let heads = conclusion.sides().map(|side| types.head(side));
        let key = heads.into_iter().find(|&head| !types.has(head, Flags::PARAM));
        if self.places.is_empty() {
            self.places.reserve(problem.quantifiers.len());
            self.stack.reserve(problem.quantifiers.len());
        }
        self.places.entry(key).or_default().push(self.stack.len());
        self.stack.push((
            given,
            key,
            Matcher::new(types, binders, &conclusion.sides(), Reading::WithKinds).charged(types),
        ));
    }

    pub fn truncate(&mut self, len: usize) {
        for (_, key, _) in self.stack.drain(len..) {
            self.places.entry(key).or_default().pop();
        }
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn to_vec(&self) -> Vec<InputId> {
        self.stack.iter().map(|&(given, ..)| given).collect()
    }

    /// Those that may match a goal with these heads, either way round. The innermost comes first.
    pub fn candidates(&self, [left, right]: [Ty; 2]) -> impl Iterator<Item = (InputId, &Matcher)> {
        let places = |key| self.places.get(&key).map_or(&[][..], SmallVec::as_slice);
        let mut lists = [places(None), places(Some(left)), if left == right { &[] } else { places(Some(right)) }];
        std::iter::from_fn(move || {
            let place = lists.iter_mut().max_by_key(|list| list.last().copied())?.split_off_last()?;
            Some((self.stack[*place].0, &self.stack[*place].2))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn candidates_share_a_head_with_the_goal_or_have_none() {
        let text = "[G] forall x. (f x ~N [x])
[G] forall x. (g x ~N [x])
[G] forall h. (h Int ~N h Bool)
[G] forall h. (h Int ~N Maybe (h Bool))
[G] forall x. (f x ~N g x)
[W/N] Maybe Int ~ f Int";
        let problem = crate::parse("givens", text).unwrap().remove(0);
        let (mut scope, equality) = (QuantifiedGivens::default(), |i: usize| problem.inputs.raw[i].equality);
        (0..5).for_each(|i: usize| scope.push(&problem.types, &problem, i.into()));
        let heads = equality(5).sides().map(|side| problem.types.head(side));
        assert_eq!(Vec::from_iter(scope.candidates(heads).map(|found| found.0)), [4, 3, 2, 0].map(InputId::from));
        scope.truncate(3);
        assert_eq!(Vec::from_iter(scope.candidates(heads).map(|found| found.0)), [2, 0].map(InputId::from));
    }
}
