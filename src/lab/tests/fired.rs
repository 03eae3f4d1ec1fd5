//! Which of the solver's rules fired in a traced run.

use crate::solver::{Event, Id, Marks, Origin, Run, Status};
use crate::types::{Equality, Ty};
use std::collections::{BTreeMap, BTreeSet};

struct Reader<'a> {
    run: &'a Run<'a>,
    inert: BTreeMap<Id, Status>,
    /// What last entered the inert set, or `None` after a fill.
    newest: Option<Status>,
}

impl Reader<'_> {
    fn shape(&self, ty: Ty) -> &'static str {
        match (self.run.types.is_var(ty), self.run.types.is_neutral(ty)) {
            (true, _) => "variable",
            (_, true) => "application",
            _ => "data",
        }
    }

    fn has_twin(&self, Equality { lhs, rhs, .. }: Equality, other: Id) -> bool {
        [[lhs, rhs], [rhs, lhs]].contains(&self.run[other].equality.sides())
    }

    fn made(&self, id: Id) -> Option<String> {
        let (child, parent) = (&self.run[id], &self.run[self.run[id].parent()?]);
        let (new, old) = (child.equality, parent.equality);
        Some(match child.origin() {
            Origin::Argument(_) => format!("argument at {:?} of {:?}", new.flavour.rel, old.flavour.rel),
            Origin::Copy => format!("copy of {} after {:?}", old.flavour, parent.origin() == Origin::Copy),
            Origin::Shadow => format!("shadow of {:?}", self.inert.get(&child.parent()?)),
            Origin::Linked => {
                let starts = |side| self.inert.keys().any(|&other| self.run[other].equality.lhs == side);
                format!("link from the left {}, whole {:?}", new.lhs != old.lhs, old.sides().map(starts))
            }
            Origin::Swapped => format!("swap of {:?}", old.sides().map(|side| self.shape(side))),
            origin => format!("{origin:?}"),
        })
    }

    fn settled(&mut self, id: Id, status: Status) -> String {
        let equality = self.run[id].equality;
        let twin = self.inert.keys().find(|&&other| self.has_twin(equality, other));
        let twin = twin.map(|&twin| self.run[twin].equality.flavour == equality.flavour);
        if status.is_inert() {
            self.inert.insert(id, status);
            self.newest = Some(status);
        }
        let is_data = equality.sides().iter().all(|&side| self.shape(side) == "data");
        format!("{status:?} at {:?}, of data {is_data}, twin alike {twin:?}", equality.flavour.rel)
    }

    fn kicked_out(&mut self, id: Id, by: Id) -> String {
        let (old, new) = (self.run[id].equality, self.run[by].equality);
        let sorts = [self.inert.remove(&id), self.newest];
        let place = old.sides().map(|side| side == new.lhs);
        let is_alike = self.newest.is_some() && old.flavour == new.flavour;
        format!("kick-out {sorts:?} at {place:?}, alike {is_alike}, twin {}", self.has_twin(new, id))
    }

    fn name(&mut self, event: Event) -> Option<String> {
        match event {
            Event::Made(id) => self.made(id),
            Event::Settled(id, status) => Some(self.settled(id, status)),
            Event::KickedOut { id, by } => Some(self.kicked_out(id, by)),
            Event::Queued(id) if self.run[id].origin() != Origin::Copy => {
                Some(format!("wait, optional {}", self.run[id].marks.contains(Marks::OPTIONAL)))
            }
            Event::Selected(id) => {
                Some(format!("revisit {}, waking {}", self.run[id].revisits, self.run[id].wakings / 3))
            }
            Event::Filled(_) => {
                self.newest = None;
                Some("fill".to_owned())
            }
            _ => None,
        }
    }
}

/// A name for each case of a rule that fired. The names serve only to tell the cases apart.
pub(super) fn fired(run: &Run) -> BTreeSet<String> {
    let mut reader = Reader { run, inert: BTreeMap::new(), newest: None };
    let events = run.derivation.events().iter().skip_while(|event| matches!(event, Event::Queued(_)));
    events.filter_map(|&event| reader.name(event)).collect()
}
