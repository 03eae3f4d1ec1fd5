//! Reading kinds off types, and the walks that must look into them.

use super::{Binder, Flags, Node, Ty, Types, VarSort, deep};

impl Types {
    /// Do the values of the variables, and their kinds, end when they are all substituted?
    /// `?k := f (x :: ?k)` does not.
    pub fn has_finite_variables(&mut self) -> bool {
        self.is_finite = self.is_finite || self.is_acyclic();
        self.is_finite
    }

    fn is_acyclic(&self) -> bool {
        const OPEN: u8 = 1;
        const FINITE: u8 = 2;
        let mut values = self.variables().filter_map(|var| Some((var.definition?, false))).peekable();
        let (mut stack, mut states) = (Vec::new(), vec![0; values.peek().map_or(0, |_| self.len())]);
        while let Some((ty, parts_done)) = stack.pop().or_else(|| values.next()) {
            match &mut states[ty.index()] {
                state if parts_done => *state = FINITE,
                &mut OPEN => return false,
                &mut FINITE => {}
                state => {
                    *state = OPEN;
                    stack.push((ty, true));
                    let is_new =
                        |&part: &Ty| self.has(part, Flags::VAR | Flags::CAST) && states[part.index()] != FINITE;
                    self.parts(ty).filter(is_new).for_each(|part| stack.push((part, false)));
                }
            }
        }
        true
    }

    /// All that `ty` depends on directly: its children, a variable's kind and value, a cast's kind.
    #[inline(always)]
    pub fn parts(&self, ty: Ty) -> impl Iterator<Item = Ty> + use<> {
        let (first, second) = match self.node(ty) {
            Node::App(first, second) | Node::Forall(first, second) => (Some(first), Some(second)),
            Node::Var(id) if !self.is_plain_variable(ty) => (Some(self.vars[id].kind), self.vars[id].definition),
            Node::Cast(inner, id) => (Some(inner), Some(self.cast_info(id).kind)),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// A skolem for each binder of a telescope.
    pub fn skolems_for(&mut self, binders: &[Binder]) -> Vec<Ty> {
        let mut skolems = Vec::new();
        for binder in binders {
            let kind = self.instantiate(binder.kind, &skolems);
            skolems.push(self.fresh(VarSort::Skolem, kind));
        }
        skolems
    }

    /// The kind that a type of kind `function` expects of `argument`, and the kind of their application.
    #[inline]
    pub fn apply_kind(&mut self, function: Ty, argument: Ty) -> Option<(Ty, Ty)> {
        match self.node(function) {
            Node::Forall(expected, body) => Some((expected, self.open(body, argument))),
            _ => self.split_arrow(function),
        }
    }

    /// The positions of the arguments on which the rest of this kind depends.
    pub fn dependent_arguments(&self, kind: Ty) -> impl Iterator<Item = usize> {
        let rest = |&kind: &Ty| match self.node(kind) {
            Node::Forall(_, body) => Some(body),
            _ => Some(self.split_arrow(kind)?.1),
        };
        let tails = std::iter::successors(Some(kind), rest).enumerate();
        tails.filter(|&(_, tail)| matches!(self.node(tail), Node::Forall(..))).map(|(position, _)| position)
    }

    /// Is this `Constraint`, or `TYPE r`?
    pub fn classifies_values(&self, kind: Ty) -> bool {
        kind == Ty::CONSTRAINT || self.head(kind) == Ty::TYPE_OF && self.arg_count(kind) == 1
    }

    /// To guess `Type` for `forall a. C`, where `C :: K` and `K = TYPE 'IntRep`, would equate the two.
    fn kind_of_body(&mut self, body: Ty, bound: Option<Ty>) -> Option<Ty> {
        let kind =
            deep(|| self.kind_of(body)).map(|kind| if self.classifies_values(kind) { kind } else { self.zonk(kind) });
        let is_known = |&kind: &Ty| self.classifies_values(kind) && !bound.is_some_and(|var| self.mentions(kind, var));
        kind.filter(is_known).or((self.omits_casts() || self.has(body, Flags::PARAM)).then_some(Ty::TYPE))
    }

    /// It checks nothing. `None` if the answer would need a cast or a family's equation.
    pub fn kind_of(&mut self, ty: Ty) -> Option<Ty> {
        if self.is_plain_variable(ty) || self.head(ty) == Ty::FUN && self.arg_count(ty) == 4 {
            return Some(Ty::TYPE);
        }
        let mut kind = match self.node(self.head(ty)) {
            Node::Var(_) => self.var(self.head(ty))?.kind,
            Node::Con(_) if self.head(ty) == Ty::CONTEXT && self.arg_count(ty) == 2 => {
                let body = self.kind_of_body(self.halves(ty)?.1, None)?;
                return Some(if body == Ty::CONSTRAINT { body } else { Ty::TYPE });
            }
            Node::Con(con) => self[con].kind,
            Node::Forall(kind, body) => {
                let skolem = self.fresh(VarSort::Skolem, kind);
                let body = if self.head(body) == Ty::FUN { body } else { self.open(body, skolem) };
                self.kind_of_body(body, Some(skolem))?
            }
            Node::Cast(_, id) => self.cast_info(id).kind,
            Node::Param(_) | Node::Bound(_) | Node::App(..) => return None,
        };
        for arg in self.args(ty) {
            // No more is unfolded than must be, or a later fill would change the answer under a coercion.
            let function = std::iter::successors(Some(kind), |&kind| self.unfold(kind)).last()?;
            let function = if self.is_var(self.head(function)) { self.zonk(function) } else { function };
            kind = self.apply_kind(function, arg)?.1;
        }
        Some(kind)
    }
}
