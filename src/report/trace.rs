//! A run, rule by rule.

use super::{brief, chain};
use crate::solver::{Blocked, Event, Id, MAX_EVENTS, Origin, Run, Solution, Status, Step};
use crate::types::{FlavourRole, Node};
use rustc_hash::FxHashMap;

pub(super) struct Entry {
    pub rule: &'static str,
    pub text: String,
    /// The can-rewrite edge in use.
    pub edge: Option<(FlavourRole, FlavourRole)>,
}

/// Names each constraint after its input: `c2`, then `c2.1`, `c2.2` and so on.
pub(super) struct Narrator<'a> {
    run: &'a Run<'a>,
    names: FxHashMap<Id, (Id, u32)>,
    descendants: FxHashMap<Id, u32>,
}

impl<'a> Narrator<'a> {
    pub fn new(run: &'a Run<'a>) -> Self {
        Narrator { run, names: FxHashMap::default(), descendants: FxHashMap::default() }
    }

    fn label(&self, id: Id) -> String {
        match self.names.get(&id) {
            Some(&(input, number)) => {
                format!("{}.{number}", self.run.label(input))
            }
            None => self.run.label(id),
        }
    }

    pub fn constraint(&self, id: Id) -> String {
        let (equality, printer) = (self.run[id].equality, brief(&self.run.types).internal());
        format!(
            "[{}] {} : {} ~ {}",
            equality.flavour,
            self.label(id),
            printer.show(equality.lhs),
            printer.show(equality.rhs)
        )
    }

    /// Events must come in order. `None` for one that a reader need not see.
    pub fn tell(&mut self, event: Event) -> Option<Entry> {
        let (run, printer) = (self.run, brief(&self.run.types).internal());
        let (rule, text) = match event {
            Event::Queued(_) => return None,
            Event::Selected(id) => ("work item", self.constraint(id)),
            Event::Made(id) => {
                let parent = run[id].parent()?;
                let input = self.names.get(&parent).map_or(parent, |&(input, _)| input);
                let count = self.descendants.entry(input).or_default();
                *count += 1;
                self.names.insert(id, (input, *count));
                (making(run[id].origin()), format!("{}   from {}", self.constraint(id), self.label(parent)))
            }
            Event::Rewrote { step, at } => return Some(self.rewrite(step, at)),
            Event::Settled(id, status) => {
                let (rule, remark) = settling(status);
                let form = if status == Status::Rule { normal_form(run, id) } else { "" };
                (rule, format!("{}   {remark}{form}", self.constraint(id)))
            }
            Event::KickedOut { id, by } => ("kick out", format!("{}   by {}", self.constraint(id), self.label(by))),
            Event::Entered(..) => ("enter", String::new()),
            Event::Left(..) => ("leave", String::new()),
            Event::Filled(var) => {
                ("unify", format!("{} := {}", printer.show(var), printer.show(run.types.filling(var)?)))
            }
        };
        Some(Entry { rule, text, edge: None })
    }

    fn rewrite(&self, Step { by, redex, reduct }: Step, at: FlavourRole) -> Entry {
        let (types, printer) = (&self.run.types, brief(&self.run.types).internal());
        let edge = by.map(|by| (self.run[by].equality.flavour, at));
        let why = match (by.zip(edge), types.node(redex)) {
            (Some((by, (from, to))), _) => {
                format!("by {}, as {from} rewrites {to}", self.label(by))
            }
            (_, Node::Var(_)) => "as it is filled".to_owned(),
            (_, Node::Cast(..)) => "as casts do not affect equality".to_owned(),
            _ => chain::axiom(types, redex, None),
        };
        Entry { rule: "rewrite", text: format!("{} → {}   {why}", printer.show(redex), printer.show(reduct)), edge }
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
    }
}

fn settling(status: Status) -> (&'static str, &'static str) {
    let why = match status.blocked() {
        Some(Blocked::Clash) => "the constructors differ",
        Some(Blocked::Occurs) => "fails the occurs check",
        Some(Blocked::Repeat) => "repeats an earlier goal",
        Some(Blocked::Growth) => "grows as it is unwrapped",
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

fn normal_form(run: &Run, id: Id) -> &'static str {
    match run.types.var_sort(run[id].equality.lhs) {
        None => "for a family call",
        Some(crate::types::VarSort::Flexible) => "for a flexible variable",
        Some(_) => "for a rigid variable",
    }
}

impl Solution<'_> {
    /// One line for each rule fired, if [`Options::trace`](crate::Options::trace) was set. It
    /// stops after 20,000 events. The wording may change between releases.
    pub fn trace(&self) -> Vec<String> {
        let mut narrator = Narrator::new(&self.run);
        let entries = self.run.derivation.events().iter().filter_map(|&event| narrator.tell(event));
        let line = |Entry { rule, text, .. }| match rule {
            "work item" => format!("{rule:16}{text}"),
            _ => format!("  {rule:14}{text}"),
        };
        let cut = (self.run.derivation.events().len() == MAX_EVENTS)
            .then(|| format!("the trace stops at its limit of {MAX_EVENTS} events"));
        entries.map(line).chain(cut).collect()
    }
}
