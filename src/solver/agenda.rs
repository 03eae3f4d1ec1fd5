//! Which implications are to be solved, or solved again.
//!
//! A block is left once nothing more can be done in it. It sleeps until a variable is filled that
//! its constraints mention, or that a Given outside it does.

use super::constraint::Id;
use super::levels::Licence;
use crate::types::{BlockId, Blocks, InputId, Ty};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use typed_index_collections::TiVec;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Asleep,
    /// In its parent's queue.
    Awake,
    Open,
}

/// What a block puts in the work list when it is entered.
#[derive(Clone, Debug, Default)]
pub(super) struct Contents {
    pub inputs: SmallVec<[InputId; 4]>,
    /// The Wanteds that its fills raised about kinds.
    pub kinds: Vec<Id>,
}

#[derive(Clone, Debug, Default)]
struct Entry {
    state: State,
    contents: Contents,
    children: Vec<BlockId>,
    awake: VecDeque<BlockId>,
    /// How many children it had when its Givens last changed. Later ones have seen the change.
    stale_children: usize,
    /// What it may do on its next visit.
    licence: Licence,
}

#[derive(Clone, Debug)]
pub(super) struct Agenda {
    entries: TiVec<BlockId, Entry>,
    /// The blocks that mention each flexible variable, and whether a Given of theirs does.
    waiting: FxHashMap<Ty, Vec<(BlockId, bool)>>,
    /// The blocks that were left with a guess to make.
    undecided: Vec<BlockId>,
    guessing: bool,
    /// The blocks that withheld a fill, for want of each licence.
    requests: [Vec<BlockId>; 3],
    /// The blocks that were left for want of fuel.
    unfinished: Vec<BlockId>,
}

impl Default for Agenda {
    fn default() -> Self {
        let root = Entry { state: State::Open, ..Entry::default() };
        Agenda {
            entries: vec![root].into(),
            waiting: FxHashMap::default(),
            undecided: Vec::new(),
            guessing: false,
            requests: Default::default(),
            unfinished: Vec::new(),
        }
    }
}

impl Agenda {
    /// Adds the next block, asleep.
    pub fn add_block(&mut self, parent: BlockId) -> BlockId {
        let block = self.entries.push_and_get_key(Entry::default());
        self.entries[parent].children.push(block);
        block
    }

    pub fn contents(&mut self, block: BlockId) -> &mut Contents {
        &mut self.entries[block].contents
    }

    /// Wakes `block`, and those that must be entered to reach it.
    pub fn wake(&mut self, blocks: &Blocks, mut block: BlockId) {
        while let (State::Asleep, Some(parent)) = (self.entries[block].state, blocks[block].parent) {
            self.entries[block].state = State::Awake;
            self.entries[parent].awake.push_back(block);
            block = parent;
        }
    }

    pub fn wait(&mut self, block: BlockId, var: Ty, in_given: bool) {
        self.waiting.entry(var).or_default().push((block, in_given));
    }

    #[inline]
    pub fn filled(&mut self, blocks: &Blocks, var: Ty) {
        for (block, in_given) in self.waiting.remove(&var).into_iter().flatten() {
            if in_given {
                self.givens_changed(block);
            }
            self.wake(blocks, block);
        }
    }

    pub fn givens_changed(&mut self, block: BlockId) {
        self.entries[block].stale_children = self.entries[block].children.len();
    }

    /// The next child of the open `block` that has work to do.
    pub fn next_child(&mut self, blocks: &Blocks, block: BlockId) -> Option<BlockId> {
        for index in 0..std::mem::take(&mut self.entries[block].stale_children) {
            let child = self.entries[block].children[index];
            self.givens_changed(child);
            self.wake(blocks, child);
        }
        self.entries[block].awake.pop_front()
    }

    /// Gives the licence for this visit.
    pub fn enter(&mut self, block: BlockId) -> Licence {
        self.entries[block].state = State::Open;
        std::mem::take(&mut self.entries[block].licence)
    }

    pub fn leave(&mut self, blocks: &Blocks, block: BlockId, has_guesses: bool) {
        self.entries[block].state = State::Asleep;
        self.undecided.extend(has_guesses.then_some(block));
        if self.has_unused_licence(block) {
            self.wake(blocks, block);
        }
    }

    pub fn request(&mut self, block: BlockId, licence: Licence) {
        self.requests[licence as usize].push(block);
    }

    /// Wakes the blocks that asked for this licence. Returns false if there is none.
    pub fn grant(&mut self, blocks: &Blocks, licence: Licence) -> bool {
        let asked = std::mem::take(&mut self.requests[licence as usize]);
        for &block in &asked {
            self.entries[block].licence = self.entries[block].licence.max(licence);
            self.wake(blocks, block);
        }
        // The fill may be a part of a guess, which the block then has to make again.
        self.guessing |= licence == Licence::Promote && !asked.is_empty();
        !asked.is_empty()
    }

    pub fn has_unused_licence(&self, block: BlockId) -> bool {
        self.entries[block].licence > Licence::None
    }

    pub fn cut_short(&mut self, block: BlockId) {
        self.unfinished.push(block);
    }

    pub fn wake_those_cut_short(&mut self, blocks: &Blocks) {
        std::mem::take(&mut self.unfinished).into_iter().for_each(|block| self.wake(blocks, block));
    }

    /// No block guesses until every block has had its say.
    pub fn is_guessing(&self) -> bool {
        self.guessing
    }

    /// Wakes the blocks that have a guess to make. Returns false if there is none.
    pub fn start_guessing(&mut self, blocks: &Blocks) -> bool {
        let undecided = std::mem::take(&mut self.undecided);
        self.guessing = !undecided.is_empty();
        undecided.into_iter().for_each(|block| self.wake(blocks, block));
        self.guessing
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;

    #[test]
    fn a_fill_wakes_only_the_way_to_the_block_that_waits() {
        let (mut blocks, mut agenda) = (Blocks::default(), Agenda::default());
        let [outer, _, inner] = [false, true, true].map(|closes| {
            agenda.add_block(blocks.innermost());
            let block = blocks.open(Span::NONE);
            closes.then(|| blocks.close());
            block
        });
        agenda.wait(inner, Ty::FUN, false);
        agenda.filled(&blocks, Ty::ARROW);
        assert_eq!(agenda.next_child(&blocks, BlockId::ROOT), None);
        agenda.filled(&blocks, Ty::FUN);
        let visits = [BlockId::ROOT, outer, outer].map(|block| agenda.next_child(&blocks, block));
        assert_eq!(visits, [Some(outer), Some(inner), None]);
    }
}
