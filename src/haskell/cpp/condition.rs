//! The integer expression of an `#if`, after its macros are expanded.

use super::macros::{UNKNOWN, name};

/// Deeper parentheses count as not understood.
const MAX_DEPTH: usize = 200;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// `None` if it depends on something unknown, or is not understood.
pub(super) fn value(text: &str) -> Option<i64> {
    let mut reader = Reader { rest: text.trim_start(), depth: 0, is_broken: false };
    reader.choice().filter(|_| reader.rest.is_empty() && !reader.is_broken)
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
    is_broken: bool,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        // `<` is not the start of `<<`, nor `&` of `&&`.
        let is_whole = |rest: &&str| !(["<", ">", "&", "|"].contains(&token) && rest.starts_with(token));
        self.rest.strip_prefix(token).filter(is_whole).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expect(&mut self, token: &str) {
        self.is_broken |= !self.eat(token);
    }

    fn nested(&mut self, read: fn(&mut Self) -> Option<i64>) -> Option<i64> {
        self.is_broken |= self.depth == MAX_DEPTH;
        self.depth += 1;
        let value = if self.is_broken { None } else { read(self) };
        self.depth -= 1;
        value
    }

    fn choice(&mut self) -> Option<i64> {
        let test = self.level(0);
        if !self.eat("?") {
            return test;
        }
        let yes = self.nested(Self::choice);
        self.expect(":");
        let no = self.nested(Self::choice);
        if test? != 0 { yes } else { no }
    }

    fn level(&mut self, level: usize) -> Option<i64> {
        let Some(operators) = OPERATORS.get(level) else { return self.term() };
        let mut left = self.level(level + 1);
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = match (operator, left, self.level(level + 1)) {
                ("&&", Some(0), _) | ("&&", _, Some(0)) => Some(0),
                ("||", Some(n), _) | ("||", _, Some(n)) if n != 0 => Some(1),
                (_, Some(a), Some(b)) => apply(operator, a, b),
                _ => None,
            };
        }
        left
    }

    fn term(&mut self) -> Option<i64> {
        if let Some(sign) = ["!", "-", "+", "~"].into_iter().find(|sign| self.eat(sign)) {
            let value = self.nested(Self::term)?;
            return match sign {
                "!" => Some(i64::from(value == 0)),
                "-" => value.checked_neg(),
                "~" => Some(!value),
                _ => Some(value),
            };
        }
        if self.eat("(") {
            let value = self.nested(Self::choice);
            self.expect(")");
            return value;
        }
        if let Some((_, rest)) = self.rest.strip_prefix(UNKNOWN).and_then(|rest| rest.split_once(UNKNOWN)) {
            self.rest = rest.trim_start();
            return None;
        }
        let (word, rest) = name(self.rest);
        self.rest = rest.trim_start();
        self.is_broken |= word.is_empty();
        // An unsigned number changes how the others compare, and is left unknown.
        match word.to_lowercase().trim_end_matches('l') {
            _ if !word.starts_with(|c: char| c.is_ascii_digit()) => Some(0),
            digits if digits.starts_with("0x") => i64::from_str_radix(&digits[2..], 16).ok(),
            digits => i64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
        }
    }
}

fn apply(operator: &str, a: i64, b: i64) -> Option<i64> {
    Some(match operator {
        "+" => a.checked_add(b)?,
        "-" => a.checked_sub(b)?,
        "*" => a.checked_mul(b)?,
        "/" => a.checked_div(b)?,
        "%" => a.checked_rem(b)?,
        "<<" => a.checked_shl(b.try_into().ok()?)?,
        ">>" => a.checked_shr(b.try_into().ok()?)?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        _ => (operator == "&&").into(),
    })
}
