//! A run, rule by rule.

use super::chain;
use crate::inspect::{Blocked, Constraint, Event, Nesting, Origin, Rewrite, Solution, Status};
use crate::types::{FlavourRole, Node, Problem, TypeRef};
use rustc_hash::FxHashMap;

pub(super) struct Entry {
    pub rule: &'static str,
    pub text: String,
}

/// The can-rewrite edge that a step uses.
pub(super) fn edge(step: Rewrite) -> Option<(FlavourRole, FlavourRole)> {
    Some((step.by?.equality().flavour(), step.at))
}

fn short(ty: TypeRef) -> String {
    ty.show(super::BRIEF)
}

/// Names each constraint after its input: `c2`, then `c2.1`, `c2.2` and so on.
pub(super) struct Narrator<'a> {
    problem: &'a Problem,
    /// By number: the constraint that each is named after, and which of its descendants it is.
    names: FxHashMap<usize, (usize, u32)>,
    descendants: FxHashMap<usize, u32>,
}

impl<'a> Narrator<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Narrator { problem, names: FxHashMap::default(), descendants: FxHashMap::default() }
    }

    fn label(&self, constraint: Constraint) -> String {
        match self.names.get(&constraint.number()) {
            Some((_, number)) => format!("{}.{number}", constraint.label()),
            None => constraint.label(),
        }
    }

    pub fn constraint(&self, constraint: Constraint) -> String {
        let equality = constraint.equality();
        format!(
            "[{}] {} : {} ~ {}",
            equality.flavour(),
            self.label(constraint),
            short(equality.lhs()),
            short(equality.rhs())
        )
    }

    /// Events must come in order. `None` for one that a reader need not see.
    pub fn tell(&mut self, event: Event) -> Option<Entry> {
        let (rule, text) = match event {
            Event::Queued(_) => return None,
            Event::Selected(item) => ("work item", self.constraint(item)),
            Event::Made(child) => {
                let parent = child.parent()?;
                let input = self.names.get(&parent.number()).map_or(parent.number(), |&(input, _)| input);
                let count = self.descendants.entry(input).or_default();
                *count += 1;
                self.names.insert(child.number(), (input, *count));
                (making(child.origin()), format!("{}   from {}", self.constraint(child), self.label(parent)))
            }
            Event::Rewrote(step) => ("rewrite", self.rewrite(step)),
            Event::Settled(constraint, status) => {
                let (rule, remark) = settling(status);
                let form = if status == Status::Rule { normal_form(constraint) } else { "" };
                (rule, format!("{}   {remark}{form}", self.constraint(constraint)))
            }
            Event::KickedOut(out, by) => ("kick out", format!("{}   by {}", self.constraint(out), self.label(by))),
            Event::Judged(old, criterion) => {
                let fate = if criterion.keeps() { "stays" } else { "must go" };
                ("criterion", format!("{}   {fate}, by {criterion}", self.constraint(old)))
            }
            Event::Filled(var, value) => ("unify", format!("{} := {}", short(var), short(value))),
            Event::Entered(nesting, block) => ("enter", self.scope(nesting, block)),
            Event::Left(nesting, block) => ("leave", self.scope(nesting, block)),
        };
        Some(Entry { rule, text })
    }

    fn scope(&self, nesting: Nesting, block: usize) -> String {
        match nesting {
            Nesting::Implication => self.problem.block_name(block.into()),
            Nesting::Retry => "a try against the Givens alone".to_owned(),
            Nesting::Instances => "a try with instances of the quantified Givens".to_owned(),
        }
    }

    fn rewrite(&self, step: Rewrite) -> String {
        let (types, redex) = step.redex.parts();
        let why = match (step.by.zip(edge(step)), types.node(redex)) {
            (Some((by, (from, to))), _) => format!("by {}, as {from} rewrites {to}", self.label(by)),
            (_, Node::Var(_)) => "as it is filled".to_owned(),
            (_, Node::Cast(..)) => "as casts do not affect equality".to_owned(),
            _ => chain::axiom(types, redex, None),
        };
        format!("{} → {}   {why}", short(step.redex), short(step.reduct))
    }
}

fn making(origin: Origin) -> &'static str {
    match origin {
        Origin::Input => "input",
        Origin::Rewritten | Origin::Linked | Origin::Unfolded => "rewritten",
        Origin::Swapped => "orient",
        Origin::Unwrapped(_) => "unwrap",
        Origin::Argument(_) | Origin::Function | Origin::Operand | Origin::Body => "decompose",
        Origin::Saturated => "saturate",
        Origin::Flattened => "flatten",
        Origin::Naming => "name call",
        Origin::Kinds => "kinds",
        Origin::Cast => "cast",
        Origin::Retry => "try again",
        Origin::Premise => "premise",
        Origin::Instance => "instantiate",
        Origin::Shadow => "shadow",
        Origin::Copy => "copy",
        Origin::Injectivity => "injectivity",
        Origin::Functionality => "same call",
        Origin::Ambiguity => "ambiguity",
    }
}

fn settling(status: Status) -> (&'static str, &'static str) {
    let why = match status.blocked() {
        Some(Blocked::Clash) => "the constructors differ",
        Some(Blocked::Occurs) => "fails the occurs check",
        Some(Blocked::Repeat) => "repeats an earlier goal",
        Some(Blocked::Growth) => "keeps growing",
        Some(Blocked::Postponed) => "its calls are not named yet",
        _ => "irreducible",
    };
    match status {
        Status::Reflexive => ("done", "holds trivially"),
        Status::Duplicate => ("done", "another constraint says the same"),
        Status::Rule => ("inert", "normal equality "),
        Status::Failed(_) => ("contradiction", why),
        Status::Dropped => ("drop", "the strategy forbids its flavour"),
        _ => ("inert", why),
    }
}

fn normal_form(rule: Constraint) -> &'static str {
    match rule.types().var_sort(rule.bare().lhs) {
        None => "for a family call",
        Some(crate::types::VarSort::Flexible) => "for a flexible variable",
        Some(_) => "for a rigid variable",
    }
}

/// One line for each rule fired.
pub(crate) fn trace(solution: &Solution) -> Vec<String> {
    let mut narrator = Narrator::new(solution.problem());
    let entries = solution.events().filter_map(|event| narrator.tell(event));
    let line = |Entry { rule, text }| match rule {
        "work item" | "enter" | "leave" => format!("{rule:16}{text}"),
        _ => format!("  {rule:14}{text}"),
    };
    let cut = solution.trace_cut_at().map(|limit| format!("the trace stops at its limit of {limit} events"));
    entries.map(line).chain(cut).collect()
}
