//! The checker's rule for a built-in family on literals. As with axioms, it is written again here.

use super::{Sort, Symbol, Ty, TyCon, TyConDef, Types};
use num_bigint::BigUint;
use std::cmp::Ordering;

/// A call whose result would be longer than this stays as it is.
pub(crate) const MAX_LITERAL: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Power,
    Divide,
    Remainder,
    Log2,
    Append,
    /// With its results for less, equal and greater.
    Compare([Ty; 3]),
}

impl Types {
    /// The literal of this spelling, which must be the canonical one.
    pub fn literal(&mut self, spelling: Symbol, kind: Ty) -> TyCon {
        self.literals.get(&spelling).copied().unwrap_or_else(|| {
            let con = self.declare(TyConDef::new(spelling, Sort::Literal, kind));
            std::sync::Arc::make_mut(&mut self.literals).insert(spelling, con);
            con
        })
    }

    pub fn spelling(&self, ty: Ty) -> Option<&str> {
        self.head_con(ty).filter(|&con| self[con].sort == Sort::Literal && self[con].ty == ty).map(|con| self.name(con))
    }

    /// A literal of the kind of `like`.
    pub fn literal_like(&mut self, spelling: &str, like: Ty) -> Option<Ty> {
        self.work += spelling.len() as u64;
        let (symbol, kind) = (self.symbol(spelling), self.kind_of(like)?);
        let con = self.literal(symbol, kind);
        Some(self[con].ty)
    }
}

enum Value {
    Number(BigUint),
    Text(String),
}

pub(super) fn result(types: &mut Types, operation: Operation, args: &[Ty]) -> Option<Ty> {
    let read = |&arg: &Ty| match types.spelling(arg)? {
        text if text.contains('\\') || text.len() > MAX_LITERAL => None,
        text if text.starts_with('"') => Some(Value::Text(text[1..text.len() - 1].to_owned())),
        digits => digits.parse().ok().map(Value::Number),
    };
    let choose = |[less, equal, greater]: [Ty; 3], order| match order {
        Ordering::Less => Some(less),
        Ordering::Equal => Some(equal),
        Ordering::Greater => Some(greater),
    };
    let number = match (operation, &args.iter().map(read).collect::<Option<Vec<_>>>()?[..]) {
        (Operation::Compare(results), [Value::Text(x), Value::Text(y)]) => {
            return choose(results, x.chars().cmp(y.chars()));
        }
        (Operation::Compare(results), [Value::Number(x), Value::Number(y)]) => return choose(results, x.cmp(y)),
        (Operation::Append, [Value::Text(x), Value::Text(y)]) => {
            return types.literal_like(&["\"", x, y, "\""].concat(), args[0]);
        }
        (Operation::Log2, [Value::Number(x)]) => BigUint::from(x.bits().checked_sub(1)?),
        (_, [Value::Number(x), Value::Number(y)]) => match operation {
            Operation::Add => x + y,
            Operation::Multiply => x * y,
            Operation::Subtract => (y <= x).then(|| x - y)?,
            Operation::Divide => (*y != BigUint::ZERO).then(|| x / y)?,
            Operation::Remainder => (*y != BigUint::ZERO).then(|| x % y)?,
            Operation::Power => {
                (y * x.bits() <= BigUint::from(4 * MAX_LITERAL)).then(|| Some(x.pow(y.try_into().ok()?)))??
            }
            _ => return None,
        },
        _ => return None,
    };
    types.literal_like(&number.to_string(), args[0])
}
