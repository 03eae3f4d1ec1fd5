//! GHC's laws for its families on literals. The units are equations like any other. Cancellation and
//! inversion only guide unification.

use super::{Binder, Equation, Literal, Node, Operation, Symbol, Ty, TyCon, Types};
use crate::source::Span;
use num_bigint::BigUint;
use std::sync::Arc;

/// A pattern or the result of a law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Variable,
    /// By its spelling.
    Literal(&'static str),
    Type(Ty),
}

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

    /// Each is the two patterns and the result.
    fn laws(self) -> Vec<[Part; 3]> {
        let (n, [zero, one, empty]) = (Part::Variable, ["0", "1", "\"\""].map(Part::Literal));
        match self {
            Operation::Add => vec![[n, zero, n], [zero, n, n]],
            Operation::Subtract => vec![[n, zero, n]],
            Operation::Multiply => vec![[n, zero, zero], [zero, n, zero], [n, one, n], [one, n, n]],
            Operation::Power => vec![[n, zero, one], [one, n, one], [n, one, n]],
            Operation::Divide => vec![[n, one, n]],
            Operation::Remainder => vec![[n, one, zero]],
            Operation::Log2 => Vec::new(),
            Operation::Append => vec![[n, empty, n], [empty, n, n]],
            Operation::Compare([less, equal, _]) => {
                let from_zero = (less == equal).then_some([zero, n, Part::Type(less)]);
                [[n, n, Part::Type(equal)]].into_iter().chain(from_zero).collect()
            }
        }
    }
}

impl Types {
    /// Makes `con` compute `operation`, and gives it each law that its own equations leave room for.
    /// `kind_of_literal` gives the kind of the literal with a spelling.
    pub fn make_primitive(
        &mut self,
        con: TyCon,
        operation: Operation,
        span: Span,
        kind_of_literal: fn(&Types, &str) -> Ty,
    ) {
        // A claim of injectivity would be checked against the equations alone.
        (self[con].operation, self[con].injective) = (Some(operation), Vec::new());
        let (&[left, right], 0) = (&self[con].params[..], self[con].invisible) else { return };
        for law in operation.laws().into_iter().filter(|_| left.kind == right.kind) {
            let [x, y, result] = law.map(|part| match part {
                Part::Variable => self.param(0),
                Part::Literal(spelling) => {
                    let symbol = self.symbol(spelling);
                    let literal = self.literal(symbol, kind_of_literal(self, spelling));
                    self[literal].ty
                }
                Part::Type(ty) => ty,
            });
            let law = Equation::new(vec![Binder { name: Symbol::ANONYMOUS, ..left }], vec![x, y], result, span);
            let is_well_kinded = [x, y].into_iter().all(|part| self.kind_of(part).is_none_or(|kind| kind == left.kind));
            let mut others = self[con].equations.clone().into_iter();
            if is_well_kinded && others.all(|other| other.patterns != law.patterns && self.are_compatible(&other, &law))
            {
                self[con].equations.push(Arc::new(law));
            }
        }
    }

    /// The operation of `call`, unless its family has an equation that is no law.
    pub(super) fn lawful_operation(&self, call: Ty) -> Option<Operation> {
        let def = self.head_def(call)?;
        let laws = def.operation?.laws();
        let is_part = |(part, ty): (&Part, &Ty)| match *part {
            Part::Variable => self.node(*ty) == Node::Param(0),
            Part::Literal(spelling) => self.head_con(*ty).is_some_and(|con| self.name(con) == spelling),
            Part::Type(other) => other == *ty,
        };
        let is_law =
            |e: &Arc<Equation>| laws.iter().any(|law| law.iter().zip(e.patterns.iter().chain([&e.rhs])).all(is_part));
        def.operation.filter(|_| def.equations.iter().all(is_law))
    }

    /// `[?x]` may yet be `[Int]`, so only the heads tell.
    fn differ(&self, left: Ty, right: Ty) -> bool {
        self.rigid_head(left).zip(self.rigid_head(right)).is_some_and(|(left, right)| left != right)
    }

    fn is_at_least(&self, ty: Ty, least: u32) -> bool {
        matches!(self.value(ty), Ok(Literal::Number(number)) if number >= least.into())
    }

    /// What follows if two calls of `operation` both equal `result`: `a + b ~ a + c` gives `b ~ c`.
    pub(super) fn cancel(&self, operation: Operation, [first, second]: [Ty; 2], result: Ty) -> Option<(Ty, Ty)> {
        let (&[a, b], &[c, d]) = (&self.args(first)[..], &self.args(second)[..]) else { return None };
        let (on_left, on_right) = match operation {
            Operation::Add | Operation::Subtract | Operation::Append => (true, true),
            Operation::Multiply => (self.is_at_least(a, 1), self.is_at_least(b, 1)),
            Operation::Power => (self.is_at_least(a, 2), self.is_at_least(b, 1)),
            // `a <= b` and `b <= a`.
            Operation::Compare([_, _, greater]) if self.differ(result, greater) => {
                return ((a, b) == (d, c)).then_some((a, b));
            }
            _ => return None,
        };
        (on_left && a == c).then_some((b, d)).or((on_right && b == d).then_some((a, c)))
    }

    /// What follows if a call of `operation` equals `result`: `n + 1 ~ 3` gives `n ~ 2`.
    pub fn invert(&mut self, call: Ty, result: Ty) -> Vec<(Ty, Ty)> {
        let (Some(operation), &[x, y]) = (self.lawful_operation(call), &self.args(call)[..]) else { return Vec::new() };
        if let Operation::Compare([less, equal, greater]) = operation {
            // Nothing is less than 0.
            let cannot_be_less = self.differ(less, equal) || self.value(y) == Ok(Literal::Number(BigUint::ZERO));
            return Vec::from_iter(
                (result == equal && self.differ(greater, equal) && cannot_be_less).then_some((x, y)),
            );
        }
        let Ok(value) = self.value(result) else { return Vec::new() };
        if let (Operation::Power, Literal::Number(power)) = (operation, &value) {
            // A root takes many rounds of Newton's method.
            self.work.add(power.bits().pow(2) / 2048);
        }
        let operands = solve(operation, [self.value(x).ok(), self.value(y).ok()], value);
        let known = [x, y].into_iter().zip(operands);
        known.filter_map(|(operand, value)| Some((operand, self.literal_like(&value?, result).ok()?))).collect()
    }
}

/// The value that each operand must have, where one is known and the result.
fn solve(operation: Operation, [x, y]: [Option<Literal>; 2], result: Literal) -> [Option<Literal>; 2] {
    use {Literal::*, Operation::*};
    let is = |number: &BigUint, small: u32| *number == small.into();
    let right = |number: Option<BigUint>| [None, number.map(Number)];
    let left = |number: Option<BigUint>| [number.map(Number), None];
    let minus = |z: &BigUint, x: BigUint| (x <= *z).then(|| z - x);
    let over = |z: &BigUint, x: BigUint| (!is(&x, 0) && is(&(z % &x), 0)).then(|| z / x);
    match (operation, x, y, &result) {
        (Add, .., Number(z)) if is(z, 0) => [Some(result.clone()), Some(result)],
        (Multiply, .., Number(z)) if is(z, 1) => [Some(result.clone()), Some(result)],
        (Append, .., Text(z)) if z.is_empty() => [Some(result.clone()), Some(result)],
        (Power, .., Number(z)) if is(z, 0) => [Some(result), None],
        (Add, Some(Number(x)), _, Number(z)) => right(minus(z, x)),
        (Add, _, Some(Number(y)), Number(z)) => left(minus(z, y)),
        (Subtract, _, Some(Number(y)), Number(z)) => left(Some(z + y)),
        (Subtract, Some(Number(x)), _, Number(z)) => right(minus(&x, z.clone())),
        (Multiply, Some(Number(x)), _, Number(z)) => right(over(z, x)),
        (Multiply, _, Some(Number(y)), Number(z)) => left(over(z, y)),
        (Power, Some(Number(x)), _, Number(z)) if is(&x, 0) && is(z, 1) => right(Some(x)),
        (Power, Some(Number(x)), _, Number(z)) if x.bits() > 1 => right(logarithm(&x, z).map(BigUint::from)),
        (Power, _, Some(Number(y)), Number(z)) if is(z, 1) && !is(&y, 0) => left(Some(z.clone())),
        (Power, _, Some(Number(y)), Number(z)) => {
            let degree = u32::try_from(y).ok().filter(|&degree| (1..=z.bits()).contains(&degree.into()));
            left(degree.and_then(|degree| Some(z.nth_root(degree)).filter(|root| root.pow(degree) == *z)))
        }
        (Append, Some(Text(x)), _, Text(z)) => [None, z.strip_prefix(&x[..]).map(|rest| Text(rest.to_vec()))],
        (Append, _, Some(Text(y)), Text(z)) => [z.strip_suffix(&y[..]).map(|rest| Text(rest.to_vec())), None],
        _ => [None, None],
    }
}

/// The exact one, for a base of 2 or more. It is found a bit at a time, from the top.
fn logarithm(base: &BigUint, number: &BigUint) -> Option<u32> {
    let squares = std::iter::successors(Some(base.clone()), |power| (power <= number).then(|| power * power));
    let (mut power, mut exponent) = (BigUint::from(1u32), 0);
    for (bit, square) in Vec::from_iter(squares).into_iter().enumerate().rev() {
        if let Some(larger) = Some(&power * square).filter(|larger| larger <= number) {
            (power, exponent) = (larger, exponent | 1 << bit);
        }
    }
    (power == *number).then_some(exponent)
}
