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
    pub const CONSTRAINT: Symbol = Symbol(7);
    /// The name of a kind variable that stands for whatever some unread source says.
    pub const UNREAD: Symbol = Symbol(8);
    pub const TYPE_OF: Symbol = Symbol(9);
    pub const RUNTIME_REP: Symbol = Symbol(10);
    pub const LIFTED: Symbol = Symbol(11);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// All names in one buffer: a large problem has hundreds of thousands.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    text: String,
    bounds: Vec<u32>,
    /// Each symbol with its [`key`], so that finding a short name never reads the text.
    table: HashTable<([u32; 2], Symbol)>,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Names { text: String::new(), bounds: vec![0], table: HashTable::new() };
        for name in ["Type", "->", "=>", "[]", "_", ":", "*", "Constraint", "_?", "TYPE", "RuntimeRep", "LiftedRep"] {
            names.intern(name);
        }
        names
    }
}

/// A name of up to seven bytes is its own key, with its length. A longer one's is a hash.
fn key(name: &str) -> [u32; 2] {
    let key = match name.len() {
        length @ ..8 => name.bytes().fold(0, |key, byte| key << 8 | u64::from(byte)) | (length as u64) << 56,
        _ => FxBuildHasher.hash_one(name) | 1 << 63,
    };
    [key as u32, (key >> 32) as u32]
}

fn hash([low, high]: [u32; 2]) -> u64 {
    // Generated names tend to differ in their last digit.
    super::entry::near(high.into(), low.into())
}

impl Names {
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.len() as u32).map(Symbol)
    }

    pub fn get(&self, name: &str) -> Option<Symbol> {
        self.find(key(name), name)
    }

    fn find(&self, key: [u32; 2], name: &str) -> Option<Symbol> {
        self.table.find(hash(key), |&(k, s)| k == key && (name.len() < 8 || &self[s] == name)).map(|&(_, s)| s)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        let key = key(name);
        self.find(key, name).unwrap_or_else(|| {
            let symbol = Symbol(self.len() as u32);
            self.text.push_str(name);
            self.bounds.push(self.text.len() as u32);
            self.table.insert_unique(hash(key), (key, symbol), |&(k, _)| hash(k));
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
