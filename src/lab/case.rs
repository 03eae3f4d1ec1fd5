//! Generated declarations and problems, and their text.

use super::term::{Kind, Term};
use crate::solver::{Options, solve};
use crate::types::{FlavourRole, Problem, Role, Verdict};
use std::fmt;

/// Far more than any generated problem needs, unless a family never stops.
pub(super) const FUEL: u64 = 300_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Decl {
    pub name: &'static str,
    pub params: Vec<Term>,
    /// Is `Type` written as a parameter's kind? If not, the type may be poly-kinded.
    pub annotated: bool,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Body {
    /// An annotation may give the role of the first parameter.
    Data {
        fields: Vec<Term>,
        first_role: Option<Role>,
    },
    Newtype {
        rhs: Term,
        hidden: bool,
    },
    Family {
        equations: Vec<[Term; 2]>,
        closed: bool,
        injective: bool,
    },
}

impl Decl {
    pub fn terms(&self) -> Vec<&Term> {
        match &self.body {
            Body::Data { fields, .. } => fields.iter().collect(),
            Body::Newtype { rhs, .. } => vec![rhs],
            Body::Family { equations, .. } => equations.iter().flatten().collect(),
        }
    }
}

impl fmt::Display for Decl {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let param = |param: &Term| {
            if self.annotated || param.kind != Kind::Type {
                format!(" ({} :: {})", param.head, param.kind)
            } else {
                format!(" {param}")
            }
        };
        let (name, params) = (self.name, self.params.iter().map(param).collect::<String>());
        match &self.body {
            Body::Data { fields, first_role } => {
                writeln!(f, "data {name}{params} = {}", Term::new(name, fields.clone()))?;
                let annotation = first_role.zip(self.params.len().checked_sub(1));
                annotation
                    .map_or(Ok(()), |(role, others)| writeln!(f, "type role {name} {role}{}", " _".repeat(others)))
            }
            Body::Newtype { rhs, hidden } => {
                writeln!(f, "newtype {name}{params} = {name} {}", rhs.argument())?;
                if *hidden { writeln!(f, "hide {name}") } else { Ok(()) }
            }
            Body::Family { equations, closed, injective } => {
                let claim = if *injective { " = r | r -> a" } else { "" };
                writeln!(f, "type family {name}{params}{claim}{}", if *closed { " :: Type where" } else { "" })?;
                let lead = if *closed { " " } else { "type instance" };
                equations.iter().try_for_each(|[lhs, rhs]| writeln!(f, "{lead} {lhs} = {rhs}"))
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Constraint {
    pub flavour: FlavourRole,
    pub sides: [Term; 2],
    /// The way to its implication, as in [`BLOCKS`]; empty at the top level.
    pub block: &'static str,
}

/// The implications that a case may have, each with the rigid and the flexible variable that it binds.
pub(super) const BLOCKS: [(&str, [&str; 2]); 4] =
    [("0", ["p", "?p"]), ("00", ["q", "?q"]), ("01", ["r", "?r"]), ("1", ["u", "?u"])];

/// How many variables and constructors they have, with repeats.
pub(super) fn symbols(constraints: &[Constraint]) -> usize {
    constraints.iter().flat_map(|c| &c.sides).map(|side| side.subterms().len()).sum()
}

/// The constraints of the top level, and then each implication that has any in it.
fn lines(constraints: &[Constraint]) -> String {
    let mut text = String::new();
    for (block, binders) in [("", None)].into_iter().chain(BLOCKS.map(|(block, binders)| (block, Some(binders)))) {
        let indent = "  ".repeat(block.len());
        if let Some([rigid, flexible]) = binders.filter(|_| constraints.iter().any(|c| c.block.starts_with(block))) {
            text += &format!("{}implication {rigid} {flexible} where\n", &indent[2..]);
        }
        text.extend(
            constraints.iter().filter(|c| c.block == block).map(|constraint| format!("{indent}{constraint}\n")),
        );
    }
    text
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [lhs, rhs] = &self.sides;
        // Across `~~`, nothing else would give a variable its kind.
        let kinded = |side: &Term| {
            if side.kind == Kind::Arrow { format!("({side} :: {})", side.kind) } else { side.to_string() }
        };
        match lhs.kind == rhs.kind {
            true => write!(f, "[{}] {lhs} ~ {rhs}", self.flavour),
            false => write!(f, "[{}] {} ~~ {}", self.flavour, kinded(lhs), kinded(rhs)),
        }
    }
}

/// A random well-kinded problem. It prints as a problem file.
#[derive(Clone, PartialEq, Eq)]
pub struct Case {
    pub(super) decls: Vec<Decl>,
    pub(super) constraints: Vec<Constraint>,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl Case {
    /// How many constraints it has.
    pub fn size(&self) -> usize {
        self.constraints.len()
    }

    /// The declarations that the constraints need.
    pub(super) fn used(&self) -> Vec<&Decl> {
        let (mut terms, mut used) =
            (self.constraints.iter().flat_map(|c| &c.sides).collect::<Vec<_>>(), Vec::<&Decl>::new());
        while let Some(decl) =
            self.decls.iter().find(|decl| !used.contains(decl) && terms.iter().any(|term| term.mentions(decl.name)))
        {
            terms.extend(decl.terms());
            used.push(decl);
        }
        self.decls.iter().filter(|decl| used.contains(decl)).collect()
    }

    /// `None` if ill-formed, as only a shrunk case can be.
    pub fn problem(&self) -> Option<Problem> {
        crate::parse("case", &self.to_string()).ok()?.pop()
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.used().iter().try_for_each(|decl| decl.fmt(f))?;
        f.write_str(&lines(&self.constraints))
    }
}

/// Problems over the same declarations, which are then checked only once.
#[derive(Clone, Debug)]
pub(super) struct Batch {
    pub decls: Vec<Decl>,
    pub problems: Vec<Vec<Constraint>>,
}

impl Batch {
    pub fn case(&self, index: usize) -> Case {
        Case { decls: self.decls.clone(), constraints: self.problems[index].clone() }
    }

    fn text(&self) -> String {
        let mut text: String = self.decls.iter().map(Decl::to_string).collect();
        for (index, constraints) in self.problems.iter().enumerate() {
            text.extend([format!("problem {index}\n"), lines(constraints)]);
        }
        text
    }

    /// Drops the problems that are ill-formed or not wanted, and gives the others.
    pub fn retain(&mut self, is_wanted: impl Fn(&Problem) -> bool) -> Vec<Problem> {
        let parsed: Vec<Option<Problem>> = match crate::parse("batch", &self.text()) {
            Ok(problems) => problems.into_iter().map(Some).collect(),
            Err(_) => (0..self.problems.len()).map(|index| self.case(index).problem()).collect(),
        };
        let pairs = self.problems.drain(..).zip(parsed);
        let kept;
        (self.problems, kept) = pairs.filter_map(|(lines, problem)| Some((lines, problem.filter(&is_wanted)?))).unzip();
        kept
    }

    pub fn parse(&self) -> Vec<Problem> {
        let text = self.text();
        crate::parse("batch", &text)
            .unwrap_or_else(|error| panic!("the generator makes well-kinded problems, but:\n{error}\n{text}"))
    }
}

pub(crate) fn verdict(problem: &Problem, strategy: &crate::Strategy) -> Verdict {
    solve(problem, &Options::default().strategy(strategy.clone()).fuel(FUEL)).verdict()
}
