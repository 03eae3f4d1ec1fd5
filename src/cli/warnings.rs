//! Which of the reader's warnings bear on an answer. The rest are counted in one line.

use super::Console;
use crate::source::{Span, Topic};
use crate::syntax::Elaborator;
use crate::types::{Forced, Node, Problem, Sort, Ty, TyCon, Types};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

/// What the answers so far rest on that was not read.
#[derive(Default)]
pub(super) struct Doubts {
    /// Where each such unknown type was first met.
    unknown: FxHashSet<u32>,
    /// Where the types are declared that were not read in full. Other warnings of those files may say why.
    doubtful: IndexSet<Span>,
    /// Does every declaration that was left out matter?
    anything: bool,
}

impl Doubts {
    /// Notes what a problem that was not solved reaches. Returns false if it reaches nothing unread.
    pub fn add_problem(&mut self, problem: &Problem) -> bool {
        let (types, mut is_doubtful) = (&problem.types, false);
        let (mut pending, mut seen): (Vec<Ty>, _) =
            (problem.inputs.iter().flat_map(|input| input.equality.sides()).collect(), FxHashSet::default());
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }
            pending.extend(types.children(ty).chain(types.var(ty).map(|var| var.kind)));
            if let Node::Con(con) = types.node(ty) {
                is_doubtful |= self.add_type(types, con);
                pending.extend(types[con].equations.iter().map(|equation| equation.rhs));
            }
        }
        is_doubtful
    }

    /// Notes the same of a type and its roles.
    pub fn add_type(&mut self, types: &Types, con: TyCon) -> bool {
        let trails = (0..types[con].arity()).filter_map(|index| types.role_trail(con, index).last());
        let causes = trails.filter_map(|(owner, index)| match types.role_reason(owner, index)?.forced {
            Forced::ArgumentOf(to, _) => Some(to),
            _ => None,
        });
        let unknown = causes.chain([con]).filter(|&con| types[con].sort == Sort::Unknown);
        self.unknown.extend(unknown.map(|con| types[con].span.start));
        let is_doubtful = types[con].rests_on_unread || matches!(types[con].sort, Sort::Unknown | Sort::Abstract);
        self.doubtful.extend(is_doubtful.then_some(types[con].span));
        is_doubtful
    }

    /// A missing declaration is missing from a listing.
    pub fn of_every_declaration(&mut self) {
        self.anything = true;
    }

    /// Prints the warnings that bear on the answers, or `all`.
    pub fn report(&self, console: &mut Console, elaborator: &Elaborator, all: bool) {
        let file = |span| elaborator.sources.position(span).map(|at| at.file.to_string());
        let files: FxHashSet<_> = self.doubtful.iter().map(|&span| file(span)).collect();
        let concerns = |topic, span: Span| match topic {
            Topic::IllegalRole => true,
            Topic::UnknownType => self.unknown.contains(&span.start),
            Topic::Other => self.anything || files.contains(&file(span)),
        };
        let [shown, folded]: [IndexSet<String>; 2] = [true, false].map(|bears| {
            let warnings = elaborator
                .warnings
                .iter()
                .filter(|warning| bears == (all || concerns(warning.topic(), warning.span())));
            warnings.map(|warning| elaborator.sources.warning(warning)).collect()
        });
        shown.into_iter().for_each(|warning| console.remark(warning));
        match folded.len() {
            0 => {}
            1 => console.remark("note: 1 other warning does not bear on the answer; --warnings lists it"),
            count => {
                console.remark(format!("note: {count} other warnings do not bear on the answer; --warnings lists them"))
            }
        }
    }
}
