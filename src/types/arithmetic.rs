//! GHC's built-in families on literals.

use super::{Operation, Ty};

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
