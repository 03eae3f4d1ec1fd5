//! GHC's built-in families on literals.

use super::{MAX_LITERAL, Operation, Ty, Types};
use num_bigint::BigUint;

impl Operation {
    pub fn named(name: &str, results: &[Ty]) -> Option<Self> {
        use Operation::*;
        let plain = ["add", "subtract", "multiply", "power", "divide", "remainder", "log2", "append"];
        let found = plain
            .iter()
            .zip([Add, Subtract, Multiply, Power, Divide, Remainder, Log2, Append])
            .find(|(known, _)| **known == name);
        found
            .map(|(_, operation)| operation)
            .or((name == "compare").then_some(Compare(results.try_into().ok().unwrap_or([Ty::TYPE; 3]))))
            .filter(|operation| results.len() == if matches!(operation, Compare(_)) { 3 } else { 0 })
    }
}

impl Types {
    /// Strings that have an escape are left alone.
    pub(super) fn evaluate(&mut self, operation: Operation, args: &[Ty]) -> Option<Ty> {
        let (left, right) = (self.spelling(*args.first()?)?, self.spelling(*args.last()?)?);
        let text = |spelling| str::strip_prefix(spelling, '"')?.strip_suffix('"').filter(|text| !text.contains('\\'));
        let result = match (operation, text(left).zip(text(right))) {
            _ if left.len() + right.len() > MAX_LITERAL => return None,
            (Operation::Compare(results), Some((left, right))) => {
                return Some(results[(left.cmp(right) as isize + 1) as usize]);
            }
            (Operation::Append, Some((left, right))) => format!("\"{left}{right}\""),
            _ => {
                let (x, y): (BigUint, BigUint) = (left.parse().ok()?, right.parse().ok()?);
                let small = u32::try_from(&y).ok().filter(|&y| u64::from(y) * x.bits() <= 3 * MAX_LITERAL as u64);
                match operation {
                    Operation::Compare(results) => return Some(results[(x.cmp(&y) as isize + 1) as usize]),
                    Operation::Add => x + y,
                    Operation::Multiply => x * y,
                    Operation::Subtract if x >= y => x - y,
                    Operation::Power => x.pow(small?),
                    Operation::Divide if y.bits() > 0 => x / y,
                    Operation::Remainder if y.bits() > 0 => x % y,
                    Operation::Log2 => x.bits().checked_sub(1)?.into(),
                    _ => return None,
                }
                .to_string()
            }
        };
        self.literal_like(&result, args[0])
    }
}
