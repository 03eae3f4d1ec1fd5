//! Interned identifiers.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub const TYPE: Symbol = Symbol(0);
    pub const ARROW: Symbol = Symbol(1);
    pub const CONTEXT: Symbol = Symbol(2);
    pub const LIST: Symbol = Symbol(3);
    /// The name of whatever the user did not name.
    pub const ANONYMOUS: Symbol = Symbol(4);
    pub const CONS: Symbol = Symbol(5);
    /// `Type`, by a name that no declaration can take.
    pub const STAR: Symbol = Symbol(6);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// All names in one buffer: a large problem has hundreds of thousands.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    text: String,
    bounds: Vec<u32>,
    /// Each symbol with its hash, so that growing the table never reads the text.
    table: HashTable<(u32, Symbol)>,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Names { text: String::new(), bounds: vec![0], table: HashTable::new() };
        for name in ["Type", "->", "=>", "[]", "_", ":", "*"] {
            names.intern(name);
        }
        names
    }
}

fn short_hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// The table reads both ends of a 64-bit hash.
pub(super) fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Names {
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.len() as u32).map(Symbol)
    }

    pub fn get(&self, name: &str) -> Option<Symbol> {
        self.find(short_hash(name), name)
    }

    fn find(&self, hash: u32, name: &str) -> Option<Symbol> {
        self.table.find(widen(hash), |&(h, s)| h == hash && &self[s] == name).map(|&(_, s)| s)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        let hash = short_hash(name);
        self.find(hash, name).unwrap_or_else(|| {
            let symbol = Symbol(self.len() as u32);
            self.text.push_str(name);
            self.bounds.push(self.text.len() as u32);
            self.table.insert_unique(widen(hash), (hash, symbol), |&(h, _)| widen(h));
            symbol
        })
    }
}

impl Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.text[self.bounds[symbol.index()] as usize..self.bounds[symbol.index() + 1] as usize]
    }
}
