//! Literals, and what GHC's built-in families do to them.

use super::{Sort, Symbol, Ty, TyCon, TyConDef, Types};
use num_bigint::BigUint;
use std::mem::discriminant;

/// No literal of more characters than this is read or made.
pub(crate) const MAX_LITERAL: usize = 10_000;
/// A number of more bits than this has more digits than that.
const MAX_BITS: u64 = 33_220;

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

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Literal {
    Number(BigUint),
    /// Code points, since a Haskell string may hold a lone surrogate.
    Text(Vec<u32>),
    Character(Vec<u32>),
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoResult {
    Undefined,
    TooLong,
}

impl Literal {
    /// Types are compared by name, so each value has one spelling.
    pub fn spelling(&self) -> String {
        let (codes, quote) = match self {
            Literal::Number(number) => return number.to_string(),
            Literal::Text(codes) => (codes, '"'),
            Literal::Character(codes) => (codes, '\''),
        };
        let (mut out, mut after_number) = (String::from(quote), false);
        for &code in codes {
            let plain = char::from_u32(code).filter(|&c| c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric());
            match plain {
                Some(c) if c == quote || c == '\\' => out.extend(['\\', c]),
                Some(c) if after_number && c.is_ascii_digit() => out.extend(['\\', '&', c]),
                Some(c) => out.push(c),
                None => out += &format!("\\{code}"),
            }
            after_number = plain.is_none();
        }
        out + &String::from(quote)
    }

    fn spelled(spelling: &str) -> Option<Self> {
        let Some(quoted) = spelling.strip_prefix(['"', '\'']) else {
            return spelling.parse().ok().map(Literal::Number);
        };
        let (mut rest, mut codes) = (quoted.get(..quoted.len().checked_sub(1)?)?.chars().peekable(), Vec::new());
        while let Some(c) = rest.next() {
            let digits: String =
                std::iter::from_fn(|| rest.next_if(|next| c == '\\' && next.is_ascii_digit())).collect();
            match c {
                '\\' if digits.is_empty() => codes.extend(rest.next().filter(|&c| c != '&').map(u32::from)),
                '\\' => codes.push(digits.parse().ok()?),
                _ => codes.push(c.into()),
            }
        }
        Some(if spelling.starts_with('"') { Literal::Text(codes) } else { Literal::Character(codes) })
    }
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

    /// Changing a number's base is quadratic, and so are most operations on it.
    fn charge_for_literal(&self, length: usize) {
        self.work.add((length + length * length / 4096) as u64);
    }

    pub fn value(&self, ty: Ty) -> Result<Literal, NoResult> {
        let con = self.head_con(ty).filter(|&con| self[con].sort == Sort::Literal && self[con].ty == ty);
        let con = con.ok_or(NoResult::Undefined)?;
        let length = Some(self.name(con).len()).filter(|&length| length <= MAX_LITERAL).ok_or(NoResult::TooLong)?;
        self.charge_for_literal(length);
        Literal::spelled(self.name(con)).ok_or(NoResult::Undefined)
    }

    /// A literal of the kind of `like`.
    pub fn literal_like(&mut self, value: &Literal, like: Ty) -> Result<Ty, NoResult> {
        let spelling = value.spelling();
        self.charge_for_literal(spelling.len());
        (spelling.len() <= MAX_LITERAL).then_some(()).ok_or(NoResult::TooLong)?;
        let (symbol, kind) = (self.symbol(&spelling), self.kind_of(like).ok_or(NoResult::Undefined)?);
        let con = self.literal(symbol, kind);
        Ok(self[con].ty)
    }

    pub fn evaluate(&mut self, operation: Operation, args: &[Ty]) -> Result<Ty, NoResult> {
        use {Literal::*, Operation::*};
        let is_literal = |&arg: &Ty| self.head_def(arg).is_some_and(|def| def.sort == Sort::Literal);
        args.iter().all(is_literal).then_some(()).ok_or(NoResult::Undefined)?;
        let values = args.iter().map(|&arg| self.value(arg)).collect::<Result<Vec<_>, _>>()?;
        let result = match (operation, &values[..]) {
            (Compare(results), [x, y]) if discriminant(x) == discriminant(y) => {
                return Ok(results[(x.cmp(y) as isize + 1) as usize]);
            }
            (Append, [Text(x), Text(y)]) => Text([&x[..], y].concat()),
            (Log2, [Number(x)]) if x.bits() > 0 => Number((x.bits() - 1).into()),
            (Add, [Number(x), Number(y)]) => Number(x + y),
            (Subtract, [Number(x), Number(y)]) if x >= y => Number(x - y),
            (Multiply, [Number(x), Number(y)]) => Number(x * y),
            (Divide, [Number(x), Number(y)]) if y.bits() > 0 => Number(x / y),
            (Remainder, [Number(x), Number(y)]) if y.bits() > 0 => Number(x % y),
            (Power, [Number(x), Number(y)]) if x.bits() <= 1 => Number(x.pow(u32::from(y.bits() > 0))),
            (Power, [Number(x), Number(y)]) => {
                let small = u32::try_from(y).ok().filter(|&y| u64::from(y) * (x.bits() - 1) <= MAX_BITS);
                Number(x.pow(small.ok_or(NoResult::TooLong)?))
            }
            _ => return Err(NoResult::Undefined),
        };
        self.literal_like(&result, args[0])
    }
}
