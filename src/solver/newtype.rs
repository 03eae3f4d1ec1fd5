//! Unwrapping newtypes at the head of a representational equality, and knowing when to stop.

use super::episode::{Action, Earlier, Exit, Flow, Growth, attempt};
use super::rewrite::Rewritten;
use super::{Blocked, Bound, Depth, Event, Id, Marks, Origin, Solver, Step, bounds};
use crate::evidence::{Co, Coercion};
use crate::types::{Equality, Flags, FlavourRole, Reduction, Sort, Ty, TyConDef};

impl Solver<'_> {
    pub(super) fn newtype_at(&self, ty: Ty) -> Option<&TyConDef> {
        self.types.head_def(ty).filter(|def| matches!(def.sort, Sort::Newtype | Sort::DataFamily | Sort::Abstract))
    }

    /// `N xs ~R t` becomes `rep ~R t`, where `rep` is what `N xs` wraps.
    pub(super) fn unwrap(&mut self, mut id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let defs = [lhs, rhs].map(|side| self.newtype_at(side));
        if flavour.is_nominal() || self.strategy.unwrap_in_rewriter || matches!(defs, [None, None]) {
            return Flow::Continue(id);
        }
        let recursive = defs.map(|def| def.is_some_and(|def| def.recursive));
        // Unwrapping two recursive newtypes may not end, so look for a shorter way first. A data
        // family's instance is found by its arguments.
        let both = recursive == [true; 2];
        let depths = defs.map(|def| (both || def?.sort == Sort::DataFamily).then_some(Depth::Full));
        id = self.rewrite_sides(id, depths)?;
        if both {
            id = self.twin(id)?;
        }
        let Equality { lhs, rhs, .. } = self[id].equality;
        let mut found = [lhs, rhs].map(|side| self.types.unwrap_newtype(side, &self.problem.scope));
        if found.iter().zip(self.episode.chain.endless).all(|(found, endless)| found.is_none() || endless) {
            return Flow::Continue(id);
        }
        self.notice_repeat(id)?;
        for (i, side) in [lhs, rhs].into_iter().enumerate() {
            if found[i].is_some() && self.outgrows(id, side)? {
                self.cut_by.insert(Bound::Unwrapping);
                // Two uses of one newtype stop together, so that they can still be decomposed.
                self.episode.chain.endless[1 - i] |= self.same_head(lhs, rhs);
                self.episode.chain.endless[i] = true;
                self.episode.chain.blocked = Some(Blocked::Growth);
                self[id].marks |= Marks::GROWN;
            }
        }
        found = [0, 1].map(|i| found[i].filter(|_| !self.episode.chain.endless[i]));
        match found {
            [None, None] => return Flow::Continue(id),
            // One step of a side that is not recursive may reach the other side.
            [Some(_), Some(_)] if !self.same_head(lhs, rhs) => found[usize::from(recursive != [true, false])] = None,
            _ => {}
        }
        let sides = [(lhs, found[0]), (rhs, found[1])].map(|(side, reduction)| match reduction {
            Some(reduction) => self.unwrapped(id, side, reduction),
            None => Rewritten::same(side),
        });
        let origin = Origin::Unwrapped(found.map(|reduction| reduction.is_some()));
        Flow::Break(Exit::Again(self.replace_sides(id, origin, sides)))
    }

    /// A repeat is no proof, since coercions are finite; it only shows what not to unwrap again.
    fn notice_repeat(&mut self, id: Id) -> Flow<()> {
        let endless = match self.episode.visit(id, self[id].equality, Action::Unwrap) {
            None => return Flow::Continue(()),
            Some(Earlier::Finished(earlier)) => return self.share(id, earlier),
            Some(Earlier::Ancestor(_)) => [true; 2],
            Some(Earlier::HeadLoop(earlier)) => {
                let next = self.ancestry(id).find(|&step| self[step].parent == earlier);
                match next.map(|step| self[step].origin) {
                    Some(Origin::Unwrapped(sides)) => sides,
                    _ => [true; 2],
                }
            }
        };
        let chain = &mut self.episode.chain;
        chain.endless = [0, 1].map(|i| chain.endless[i] || endless[i]);
        chain.blocked = Some(Blocked::Repeat);
        Flow::Continue(())
    }

    /// Catches `newtype Nest a = Nest (a, Nest [a])`, whose goals never repeat.
    fn outgrows(&mut self, id: Id, side: Ty) -> Flow<bool> {
        let Some(con) = self.types.head_con(side).filter(|_| self.types.arg_count(side) > 0) else {
            return Flow::Continue(false);
        };
        let (height, goal) = (self.types.height(side), self[id].equality);
        if self.types[con].recursive && self[id].marks.contains(Marks::GROWN) {
            return Flow::Continue(true);
        }
        let sides = [side, if side == goal.lhs { goal.rhs } else { goal.lhs }];
        let start = Growth { start: sides, lowest: Vec::new(), record: height, records_broken: 0 };
        let mut growth = self.episode.growth.remove(&con).unwrap_or(start);
        if height > growth.record {
            growth.record = height;
            growth.records_broken += 1;
            // A goal may count its own unwrappings down. No height can fall for ever.
            if growth.records_broken == bounds::UNWRAPPING {
                if growth.lowest.is_empty() {
                    growth.lowest = self.normal_heights(growth.start, goal.flavour)?;
                }
                for (lowest, now) in growth.lowest.iter_mut().zip(self.normal_heights(sides, goal.flavour)?) {
                    if now < *lowest {
                        (*lowest, growth.records_broken) = (now, 0);
                    }
                }
            }
        }
        let outgrown = growth.records_broken >= bounds::UNWRAPPING && height > self.types.height(growth.start[0]);
        self.episode.growth.insert(con, growth);
        Flow::Continue(outgrown)
    }

    fn normal_heights(&mut self, [side, other]: [Ty; 2], at: FlavourRole) -> Flow<Vec<u32>> {
        let mut heights = Vec::new();
        for part in [other].into_iter().chain(self.types.args(side)) {
            let normal = attempt(self.rewrite(part, at, Depth::Full))?;
            heights.push(self.types.height(normal.ty));
        }
        Flow::Continue(heights)
    }

    fn unwrapped(&mut self, id: Id, side: Ty, Reduction { redex, index, result }: Reduction) -> Rewritten {
        let step = Step { by: None, redex, reduct: result };
        self.record(Event::Rewrote { step, at: self[id].equality.flavour });
        let co = self.coercions.add(Coercion::Axiom(redex, index));
        self.replace_prefix(side, redex, Rewritten { ty: result, co })
    }

    /// `side` is `prefix` applied to some arguments; gives `new` applied to them.
    pub(super) fn replace_prefix(&mut self, side: Ty, mut prefix: Ty, mut new: Rewritten) -> Rewritten {
        for &arg in &self.types.args(side)[self.types.arg_count(prefix)..] {
            new.co = self.coercions.app((prefix, new.co), (arg, Co::NONE));
            (prefix, new.ty) = (self.types.app(prefix, arg), self.types.app(new.ty, arg));
        }
        new
    }

    /// A Given or Derived `N ~R f` that waits for arguments holds for any, and with them `N` may
    /// unwrap. `Type` serves as each.
    pub(super) fn saturate(&mut self, id: Id) {
        let (mut evidence, mut equality) = (self[id].evidence, self[id].equality);
        let waits = |side| self.newtype_at(side).is_some_and(|def| self.types.arg_count(side) < def.arity());
        let applies = !equality.flavour.is_wanted()
            && !equality.flavour.is_nominal()
            && (waits(equality.lhs) || waits(equality.rhs));
        if !applies || self[id].marks.contains(Marks::SATURATED) {
            return;
        }
        while let [Some(kind), Some(other)] = [equality.lhs, equality.rhs].map(|side| self.types.kind_of(side))
            && let Some((Ty::TYPE, _)) = self.types.split_arrow(kind).filter(|_| kind == other)
        {
            evidence = self.coercions.app((equality.lhs, evidence), (Ty::TYPE, Co::NONE));
            [equality.lhs, equality.rhs] = [equality.lhs, equality.rhs].map(|side| self.types.app(side, Ty::TYPE));
        }
        if equality != self[id].equality {
            let saturated = self.child(id, Origin::Saturated, equality, evidence);
            self[saturated].marks |= Marks::SATURATED;
            self.enqueue(saturated);
        }
    }

    /// Decomposes a Wanted `N xs ~R N ys` that unwrapping did not help. That proves it, but the
    /// arguments need not be related for it to hold. So while another Wanted may still decide one of
    /// its variables, it waits.
    pub(super) fn guess(&mut self, id: Id) -> Flow {
        if !self.may_guess(id) {
            return Flow::Continue(id);
        }
        let marks = self[id].marks;
        let may_change = self.flexible_givens || self[id].equality.has(&self.types, Flags::FLEXIBLE | Flags::NAME);
        if may_change && !self.work.last_resort {
            self.record(Event::Queued(id));
            self.work.guesses.push_back(id);
            return Flow::Break(Exit::Done);
        }
        self[id].marks = (marks | Marks::GUESS) - Marks::GROWN;
        let flow = self.decompose_constructor(id);
        self[id].marks = marks;
        flow
    }

    pub(super) fn may_guess(&self, id: Id) -> bool {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        flavour.is_wanted() && !flavour.is_nominal() && self.newtype_at(lhs).is_some() && self.same_head(lhs, rhs)
    }
}
