//! Writing types and relations as `proofs/` has them.

use crate::types::{FlavourRole, Node, Ty, Types};
use indexmap::IndexSet;

pub(super) fn flavour(flavour: FlavourRole) -> String {
    flavour.to_string().replace('/', "")
}

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join("; "))
}

pub(super) fn edges(edges: impl IntoIterator<Item = (FlavourRole, FlavourRole)>) -> String {
    list(edges.into_iter().map(|(by, to)| format!("({}, {})", flavour(by), flavour(to))))
}

/// Numbers variables and constructors as they are met.
pub(super) struct Translation<'a> {
    types: &'a Types,
    pub variables: IndexSet<Ty>,
    constructors: IndexSet<Ty>,
}

impl<'a> Translation<'a> {
    pub fn new(types: &'a Types) -> Self {
        Translation { types, variables: IndexSet::new(), constructors: IndexSet::new() }
    }

    pub fn ty(&mut self, ty: Ty) -> String {
        match self.types.node(ty) {
            Node::Var(_) => format!("V {}", self.variables.insert_full(ty).0),
            Node::Con(_) => format!("C {}", self.constructors.insert_full(ty).0),
            Node::App(f, x) if self.types.arg_count(x) > 0 => format!("{}@({})", self.ty(f), self.ty(x)),
            Node::App(f, x) => format!("{}@{}", self.ty(f), self.ty(x)),
            Node::Cast(inner, _) => self.ty(inner),
            other => panic!("{other:?} is outside the proofs"),
        }
    }

    /// The roles of the constructors met so far.
    pub fn rows(&self) -> String {
        let row = |&con: &Ty| {
            let roles = self.types.head_def(con).unwrap().roles.iter();
            list(roles.map(|role| role.to_string()[..1].to_uppercase()))
        };
        list(self.constructors.iter().map(row)).replace(' ', "")
    }
}

pub(super) fn assert_current(file: &str, body: &str) {
    let text = format!("(** Generated from the Rust code by `ROLESOLVE_BLESS=1 cargo test proofs`. *)\n\n{body}");
    let path = format!("{}/proofs/{file}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("ROLESOLVE_BLESS").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    let is_current = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n") == text;
    assert!(is_current, "proofs/{file} is stale: run `ROLESOLVE_BLESS=1 cargo test proofs`, then `make -C proofs`");
}
