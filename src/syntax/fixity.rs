//! Grouping a chain of type operators by their fixities.

use super::ast::{Ast, Expr, ExprId};
use crate::source::Diagnostic;
use crate::types::unqualified;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Neither,
}

impl Associativity {
    pub fn of(keyword: &str) -> Option<Self> {
        Some(match keyword {
            "infixl" => Self::Left,
            "infixr" => Self::Right,
            "infix" => Self::Neither,
            _ => return None,
        })
    }
}

/// A precedence, and the side to which operators of that precedence group.
pub(crate) type Fixity = (u8, Associativity);

/// The fixity of an operator that no declaration gives one.
pub(crate) fn default_fixity(name: &str) -> Fixity {
    match name {
        ":" => (5, Associativity::Right),
        "~" | "~~" | "~N" | "~R" => (4, Associativity::Neither),
        _ => (9, Associativity::Left),
    }
}

/// A problem file's declared precedences, by unqualified name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fixities(pub FxHashMap<String, Fixity>);

impl Fixities {
    fn of(&self, ast: &Ast, operator: ExprId) -> Fixity {
        let (Expr::Con(name) | Expr::Promoted(name) | Expr::Var(name)) = ast[operator] else {
            unreachable!("an operator is a name")
        };
        let name = unqualified(&ast.names[name]);
        self.0.get(name).copied().unwrap_or_else(|| default_fixity(if name == ":|" { ":" } else { name }))
    }

    pub fn group(&self, ast: &mut Ast, first: ExprId, rest: &[(ExprId, ExprId)]) -> Result<ExprId, Diagnostic> {
        group(ast, first, rest, |ast, operator| self.of(ast, operator))
    }
}

/// `first`, then each operator with its right operand.
pub(crate) fn group(
    ast: &mut Ast,
    first: ExprId,
    rest: &[(ExprId, ExprId)],
    fixity: impl Fn(&Ast, ExprId) -> Fixity,
) -> Result<ExprId, Diagnostic> {
    let mut waiting: Vec<(ExprId, ExprId)> = Vec::new();
    let mut right = first;
    for &(operator, operand) in rest {
        let (precedence, side) = fixity(ast, operator);
        while let Some(&(left, earlier)) = waiting.last() {
            let (earlier_precedence, earlier_side) = fixity(ast, earlier);
            if earlier_precedence == precedence && (side != earlier_side || side == Associativity::Neither) {
                return Err(Diagnostic::new(ast.span(operator), "these operators need parentheses")
                    .also(ast.span(earlier), "of the same precedence"));
            }
            if earlier_precedence < precedence || earlier_precedence == precedence && side == Associativity::Right {
                break;
            }
            waiting.pop();
            right = ast.apps(earlier, &[left, right]);
        }
        waiting.push((right, operator));
        right = operand;
    }
    Ok(waiting.into_iter().rev().fold(right, |right, (left, operator)| ast.apps(operator, &[left, right])))
}
