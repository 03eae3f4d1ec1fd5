//! Which of the reader's warnings bear on an answer. The rest are counted in one line.

use super::Console;
use crate::source::{Diagnostic, Sources, Span, Topic};
use crate::syntax::Elaborator;
use crate::types::{Forced, Node, Problem, Sort, Ty, TyCon, Types};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

/// So many warnings of one sort are each shown with their source.
const APART: usize = 2;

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
        let [shown, folded] = [true, false].map(|bears| {
            let mut sorts = IndexMap::<String, Vec<&Diagnostic>>::new();
            for warning in elaborator.warnings.iter().filter(|it| bears == (all || concerns(it.topic(), it.span()))) {
                sorts.entry(without_names(warning.message())).or_default().push(warning);
            }
            Vec::from_iter(sorts.into_values().flat_map(|sort| rendered(&elaborator.sources, &sort)))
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

fn without_names(message: &str) -> String {
    message.split('`').step_by(2).collect()
}

/// A missing dependency gives hundreds of one sort. Those are one warning, with a line for each further place.
fn rendered(sources: &Sources, sort: &[&Diagnostic]) -> IndexSet<String> {
    let line =
        |warning: &&Diagnostic| Some(format!("\n    {}: {}", sources.position(warning.span())?, warning.message()));
    let places = IndexSet::<String>::from_iter(sort.iter().filter_map(line));
    if places.len() <= APART {
        return sort.iter().map(|warning| sources.warning(warning)).collect();
    }
    let others = String::from_iter(places.iter().skip(1).map(String::as_str));
    [format!("{}\n  = likewise, at {} more places:{others}", sources.warning(sort[0]), places.len() - 1)].into()
}
