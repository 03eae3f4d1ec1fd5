//! The checker's rule for scopes: a Given or a rigid variable may be used only inside its block.

use super::fact::{Refusal, require};
use super::{BlockId, Flags, Node, Statement, Symbol, Ty, Types, VarSort};
use super::{Co, Coercion, CoercionArena};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Coercion(Co),
    Type(Ty),
}

/// The innermost block that each part needs to be in.
#[derive(Default)]
pub(super) struct Scopes(FxHashMap<Part, Result<BlockId, Refusal>>);

fn parts_of(types: &Types, coercions: &CoercionArena, part: Part) -> SmallVec<[Part; 4]> {
    let (mut parts, mut mentioned) = (SmallVec::new(), SmallVec::<[Ty; 4]>::new());
    match part {
        Part::Coercion(co) => {
            parts.extend(coercions.premises(co).map(Part::Coercion));
            mentioned.extend(coercions.types(co));
        }
        Part::Type(ty) => {
            mentioned.extend(types.parts(ty));
            if let Node::Cast(_, id) = types.node(ty) {
                parts.push(Part::Coercion(Co(types.cast_info(id).witness)));
            }
        }
    }
    parts.extend(mentioned.into_iter().filter(|&ty| types.has(ty, Flags::VAR | Flags::CAST)).map(Part::Type));
    parts
}

impl Scopes {
    /// Accepts if everything that `root` uses is in scope in `block`.
    pub fn check(
        &mut self,
        types: &Types,
        coercions: &CoercionArena,
        problem: Statement,
        root: Co,
        block: BlockId,
    ) -> Result<(), Refusal> {
        let mut stack = vec![(Part::Coercion(root), None)];
        while let Some((part, parts)) = stack.pop() {
            if let Some::<SmallVec<[Part; 4]>>(parts) = parts {
                let needed = self.needs(types, coercions, problem, part, &parts);
                self.0.insert(part, needed);
            } else if let std::collections::hash_map::Entry::Vacant(entry) = self.0.entry(part) {
                entry.insert(Err(Refusal::Circular));
                let parts = parts_of(types, coercions, part);
                stack.push((part, Some(parts.clone())));
                stack.extend(parts.into_iter().map(|part| (part, None)));
            }
        }
        require(problem.blocks.encloses(self.0[&Part::Coercion(root)]?, block), Refusal::Scope)
    }

    fn needs(
        &self,
        types: &Types,
        coercions: &CoercionArena,
        problem: Statement,
        part: Part,
        parts: &[Part],
    ) -> Result<BlockId, Refusal> {
        let blocks = &problem.blocks;
        let own = match part {
            Part::Coercion(co) => match coercions[co] {
                Coercion::Given(input) => problem.inputs[input].block,
                Coercion::Instance(id) => problem.inputs[coercions[id].given].block,
                _ => BlockId::ROOT,
            },
            Part::Type(ty) if types.var_sort(ty) == Some(VarSort::Rigid) => blocks.home(ty),
            Part::Type(_) => BlockId::ROOT,
        };
        let needed = parts.iter().try_fold(own, |so_far, part| {
            let (outer, inner) = self.0[part].map(|other| (other.min(so_far), other.max(so_far)))?;
            require(blocks.encloses(outer, inner), Refusal::Scope).map(|()| inner)
        })?;
        // The user's flexible variable must be able to see its value.
        let is_users =
            |ty| types.var(ty).is_some_and(|var| var.sort == VarSort::Flexible && var.name != Symbol::ANONYMOUS);
        let escapes = matches!(part, Part::Type(ty) if is_users(ty) && !blocks.encloses(needed, blocks.home(ty)));
        require(!escapes, Refusal::Scope).map(|()| needed)
    }
}
