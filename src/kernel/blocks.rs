//! The tree of a problem's implications.

use super::{Span, Ty, index_type};
use rustc_hash::FxHashMap;
use std::ops::Index;
use typed_index_collections::TiVec;

index_type! {
    /// The whole problem, or an implication, numbered in the order in which they open.
    BlockId
}

impl BlockId {
    pub const ROOT: BlockId = BlockId(0);
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub parent: Option<BlockId>,
    /// How many implications enclose its constraints.
    pub level: u32,
    pub span: Span,
    /// The last block inside it, once it is closed.
    last: Option<BlockId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Blocks {
    blocks: TiVec<BlockId, Block>,
    /// The innermost block that is not closed.
    open: BlockId,
    /// The block that binds each variable, unless that is the root.
    homes: FxHashMap<Ty, BlockId>,
}

impl Default for Blocks {
    fn default() -> Self {
        let root = Block { parent: None, level: 0, span: Span::NONE, last: None };
        Blocks { blocks: vec![root].into(), open: BlockId::ROOT, homes: FxHashMap::default() }
    }
}

impl Blocks {
    pub fn is_flat(&self) -> bool {
        self.blocks.len() == 1
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::from)
    }

    pub fn innermost(&self) -> BlockId {
        self.open
    }

    pub fn open(&mut self, span: Span) -> BlockId {
        let block = Block { parent: Some(self.open), level: self[self.open].level + 1, span, last: None };
        self.open = self.blocks.push_and_get_key(block);
        self.open
    }

    /// The root stays open.
    pub fn close(&mut self) {
        if let Some(parent) = self[self.open].parent {
            self.blocks[self.open].last = self.blocks.last_key();
            self.open = parent;
        }
    }

    /// Is `inner` this block, or inside it?
    pub fn encloses(&self, outer: BlockId, inner: BlockId) -> bool {
        outer <= inner && self[outer].last.is_none_or(|last| inner <= last)
    }

    pub fn bind(&mut self, var: Ty, block: BlockId) {
        self.homes.extend((block != BlockId::ROOT).then_some((var, block)));
    }

    pub fn home(&self, var: Ty) -> BlockId {
        self.homes.get(&var).copied().unwrap_or(BlockId::ROOT)
    }

    pub fn bound_variables(&self) -> impl Iterator<Item = (Ty, BlockId)> {
        self.homes.iter().map(|(&var, &block)| (var, block))
    }
}

impl Index<BlockId> for Blocks {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id]
    }
}
