//! Types as plain trees. The lab's problems reach the solver as text, as a user's do.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Type,
    /// `Type -> Type`.
    Arrow,
    /// `Maybe Type`, the kind of `'Just t` and `'Nothing`.
    Promoted,
    /// A kind variable.
    Variable(&'static str),
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Kind::Type => "Type",
            Kind::Arrow => "Type -> Type",
            Kind::Promoted => "Maybe Type",
            Kind::Variable(name) => name,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub head: &'static str,
    pub args: Vec<Term>,
    pub kind: Kind,
}

impl Term {
    pub fn new(head: &'static str, args: impl Into<Vec<Term>>) -> Self {
        Term { head, args: args.into(), kind: Kind::Type }
    }

    pub fn leaf(head: &'static str, kind: Kind) -> Self {
        Term { head, args: Vec::new(), kind }
    }

    pub fn int() -> Self {
        Term::new("Int", [])
    }

    pub fn has_variable_head(&self) -> bool {
        self.head.starts_with(|c: char| c.is_lowercase() || c == '?')
    }

    pub fn is_variable(&self) -> bool {
        self.has_variable_head() && self.args.is_empty()
    }

    /// Outermost first.
    pub fn subterms(&self) -> Vec<&Term> {
        [self].into_iter().chain(self.args.iter().flat_map(Term::subterms)).collect()
    }

    pub fn mentions(&self, head: &str) -> bool {
        self.head == head || self.args.iter().any(|arg| arg.mentions(head))
    }

    /// With `new` in place of subterm number `index`.
    pub fn with(&self, index: usize, new: &Term) -> Term {
        let Some(mut index) = index.checked_sub(1) else { return new.clone() };
        let mut term = self.clone();
        for arg in &mut term.args {
            match index.checked_sub(arg.subterms().len()) {
                Some(later) => index = later,
                None => {
                    *arg = arg.with(index, new);
                    break;
                }
            }
        }
        term
    }

    /// Replaces variables, all at once.
    pub fn substitute(&self, values: &[(&'static str, Term)]) -> Term {
        let args = self.args.iter().map(|arg| arg.substitute(values));
        match values.iter().find(|(name, _)| *name == self.head) {
            Some((_, value)) => {
                Term { head: value.head, args: value.args.iter().cloned().chain(args).collect(), kind: self.kind }
            }
            None => Term { args: args.collect(), ..*self },
        }
    }

    /// The values of this pattern's variables that make it `term`.
    pub fn matches(&self, term: &Term, values: &mut Vec<(&'static str, Term)>) -> bool {
        if !self.is_variable() {
            let same_shape = self.head == term.head && self.args.len() == term.args.len();
            return same_shape && self.args.iter().zip(&term.args).all(|(pattern, arg)| pattern.matches(arg, values));
        }
        values.push((self.head, term.clone()));
        values.iter().all(|(name, value)| *name != self.head || value == term)
    }

    pub fn argument(&self) -> String {
        let is_closed = self.args.is_empty() || matches!((self.head, self.args.len()), ("[]", 1) | ("(,)", 2));
        if is_closed { self.to_string() } else { format!("({self})") }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.head, &self.args[..], self.kind) {
            (name, [], kind @ (Kind::Variable(_) | Kind::Promoted)) => write!(f, "({name} :: {kind})"),
            ("'Just", [field], _) => write!(f, "'Just ({field} :: Type)"),
            ("[]", [element], _) => write!(f, "[{element}]"),
            ("(,)", [a, b], _) => write!(f, "({a}, {b})"),
            ("(->)", [a, b], _) => write!(f, "{} -> {b}", a.argument()),
            (head, args, _) => {
                f.write_str(head).and_then(|()| args.iter().try_for_each(|arg| write!(f, " {}", arg.argument())))
            }
        }
    }
}
