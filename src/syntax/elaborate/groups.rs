//! The order in which declarations are checked: mutually recursive groups, dependencies first.

use super::{Checked, Elaborator, Entity};
use crate::source::Diagnostic;
use crate::syntax::ast::{Body, ConDecl, Decl, Declarations, Expr, ExprId, Name};
use crate::types::Symbol;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) type Signatures = FxHashMap<Symbol, ExprId>;

pub(crate) struct Group<'a> {
    /// Each synonym comes after the synonyms that it mentions.
    pub members: smallvec::SmallVec<[&'a Decl; 1]>,
    pub recursive: bool,
}

impl Elaborator {
    pub(super) fn twice(&self, what: &str, second: Name, first: Name) -> Diagnostic {
        Diagnostic::new(second.span, format!("`{}` has a second {what}", self.spell(second.shown)))
            .also(first.span, "the first")
    }

    pub(super) fn signatures(&mut self, declarations: &Declarations) -> Checked<Signatures> {
        declarations.types.iter().for_each(|decl| self.globals[decl.name.key] = Some(Entity::Pending));
        let mut signatures = Signatures::default();
        for &(name, kind) in &declarations.signatures {
            let outcome = match (self.globals[name.key], signatures.insert(name.key, kind)) {
                (_, Some(first)) => {
                    Err(self.twice("kind signature", name, Name { span: self.ast.span(first), ..name }))
                }
                (Some(Entity::Pending), None) => Ok(()),
                _ => Err(self.not_declared(name, "declared here")),
            };
            self.tolerate(outcome, "the signature is not used")?;
        }
        Ok(signatures)
    }

    pub(super) fn groups<'a>(&mut self, decls: &'a [Decl], signatures: &Signatures) -> Checked<Vec<Group<'a>>> {
        let graph = self.dependencies(decls, signatures)?;
        let mut groups = Vec::with_capacity(decls.len());
        for mut nodes in kosaraju_scc(&graph) {
            let recursive = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
            if recursive {
                nodes = self.order_synonyms(decls, &graph, nodes)?;
            }
            groups.push(Group { members: nodes.iter().map(|node| &decls[node.index()]).collect(), recursive });
        }
        Ok(groups)
    }

    fn dependencies(&mut self, decls: &[Decl], signatures: &Signatures) -> Checked<DiGraph<(), ()>> {
        let mut graph = DiGraph::with_capacity(decls.len(), decls.len());
        let [mut types, mut parents] = [(); 2]
            .map(|()| FxHashMap::<Symbol, (NodeIndex, Name)>::with_capacity_and_hasher(decls.len(), FxBuildHasher));
        self.globals.constructors.reserve(decls.len());
        for decl in decls {
            let node = graph.add_node(());
            if let Some((_, first)) = types.insert(decl.name.key, (node, decl.name)) {
                return Err(self.twice("declaration", decl.name, first));
            }
            for &ConDecl { name, .. } in decl.constructors() {
                self.globals.constructors.remove(&name.key);
                if let Some((_, first)) = parents.insert(name.key, (node, name)) {
                    return Err(self.twice("declaration", name, first));
                }
            }
        }
        let (mut pending, mut visitor) =
            (Vec::new(), vec![NodeIndex::end(); if decls.is_empty() { 0 } else { self.ast.exprs.len() }]);
        for (node, decl) in graph.node_indices().zip(decls) {
            decl.push_expressions(&mut pending);
            pending.extend(signatures.get(&decl.name.key));
            if let Some(&(class, _)) = decl.class.and_then(|class| types.get(&class)) {
                graph.extend_with_edges([(node, class), (class, node)]);
            }
            while let Some(id) = pending.pop() {
                let used = match self.ast[id] {
                    _ if std::mem::replace(&mut visitor[id.0 as usize], node) == node => continue,
                    Expr::Con(key) if self.globals[key].is_some() => types.get(&key),
                    Expr::Con(key) | Expr::Promoted(key) => parents.get(&key),
                    _ => None,
                };
                graph.extend_with_edges(used.map(|&(used, _)| (node, used)));
                pending.extend(self.ast[id].children());
            }
        }
        Ok(graph)
    }

    /// Puts a group's synonyms first and in order, or refuses a cycle among them.
    fn order_synonyms(
        &mut self,
        decls: &[Decl],
        graph: &DiGraph<(), ()>,
        mut group: Vec<NodeIndex>,
    ) -> Checked<Vec<NodeIndex>> {
        group.sort_unstable();
        let (synonyms, others): (Vec<_>, Vec<_>) =
            group.into_iter().partition(|node| matches!(decls[node.index()].body, Body::Synonym(_)));
        let mut among = DiGraph::<NodeIndex, ()>::new();
        let inner: FxHashMap<NodeIndex, NodeIndex> =
            synonyms.iter().map(|&node| (node, among.add_node(node))).collect();
        for node in &synonyms {
            among.extend_with_edges(graph.neighbors(*node).filter_map(|used| Some((inner[node], *inner.get(&used)?))));
        }
        let mut order = Vec::new();
        for mut part in kosaraju_scc(&among) {
            if part.len() == 1 && !among.contains_edge(part[0], part[0]) {
                order.push(among[part[0]]);
                continue;
            }
            part.sort_unstable();
            let names: Vec<Name> = part.iter().map(|&node| decls[among[node].index()].name).collect();
            let error = Diagnostic::new(
                names[0].span,
                format!("cyclic synonym: `{}` expands to itself", self.spell(names[0].shown)),
            );
            let error = names[1..].iter().take(8).fold(error, |error, name| error.also(name.span, "through this one"));
            self.tolerate::<()>(Err(error.help("a recursive type needs `newtype` or `data`")), super::OPAQUE)?;
            names.iter().for_each(|name| self.globals[name.key] = Some(Entity::Unknown));
        }
        order.extend(others);
        Ok(order)
    }
}
