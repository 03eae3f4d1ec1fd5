//! Type inference for a tiny language with GADT matches and `coerce`, through the incremental
//! solver: `cargo run --example infer`.

use rolesolve::{EqRel, Error, Flavour, FlavourRole, Options, Solver, Term, Verdict};

const DECLARATIONS: &str = "newtype Age = Age Int\ndata Rep a where\n  RInt :: Rep Int\n  RList :: Rep b -> Rep [b]";
const GIVEN: FlavourRole = FlavourRole::new(Flavour::Given, EqRel::Nominal);
const SAME: FlavourRole = FlavourRole::new(Flavour::Wanted, EqRel::Nominal);
const COERCIBLE: FlavourRole = FlavourRole::new(Flavour::Wanted, EqRel::Representational);

enum Expr {
    /// A variable, counting from the innermost binder.
    Var(usize),
    Zero,
    Nil,
    Coerce(Box<Expr>),
    Annotated(Box<Expr>, Term),
    /// `case e of RInt -> first; RList element -> second`.
    Match(Box<[Expr; 3]>),
}

struct Checker {
    solver: Solver,
    context: Vec<Term>,
    made: u32,
}

impl Checker {
    fn unknown(&mut self) -> Result<Term, Error> {
        let star = self.solver.terms().star();
        self.made += 1;
        self.solver.flexible(&format!("t{}", self.made), star)
    }

    fn con(&mut self, name: &str, args: &[Term]) -> Result<Term, Error> {
        self.solver.terms().con(name, args)
    }

    fn infer(&mut self, expr: &Expr) -> Result<Term, Error> {
        match expr {
            Expr::Var(index) => Ok(self.context[self.context.len() - 1 - index]),
            Expr::Zero => self.con("Int", &[]),
            Expr::Nil => self.unknown().and_then(|element| self.con("[]", &[element])),
            Expr::Annotated(inner, ty) => self.check(inner, *ty).map(|()| *ty),
            Expr::Coerce(inner) => {
                let (from, to) = (self.infer(inner)?, self.unknown()?);
                self.solver.constrain("coerce", COERCIBLE, from, to).map(|()| to)
            }
            Expr::Match(parts) => self.branches(parts),
        }
    }

    fn check(&mut self, expr: &Expr, expected: Term) -> Result<(), Error> {
        let actual = self.infer(expr)?;
        self.solver.constrain("expected", SAME, actual, expected)
    }

    /// Each branch is an implication, whose Given is what its constructor says of the index.
    fn branches(&mut self, [scrutinee, first, second]: &[Expr; 3]) -> Result<Term, Error> {
        let (index, result, star) = (self.unknown()?, self.unknown()?, self.solver.terms().star());
        self.con("Rep", &[index]).and_then(|rep| self.check(scrutinee, rep))?;

        self.solver.open();
        self.con("Int", &[]).and_then(|int| self.solver.constrain("RInt", GIVEN, index, int))?;
        self.check(first, result)?;
        self.solver.close()?;

        self.solver.open();
        let element = self.solver.rigid("b", star)?;
        let (list, rep) = (self.con("[]", &[element])?, self.con("Rep", &[element])?);
        self.solver.constrain("RList", GIVEN, index, list)?;
        self.context.push(rep);
        self.check(second, result)?;
        self.context.pop();
        self.solver.close().map(|()| result)
    }
}

fn main() -> Result<(), Error> {
    let solver = Solver::new(&rolesolve::parse("tiny.eq", DECLARATIONS)?[0], &Options::default());
    let mut checker = Checker { solver, context: Vec::new(), made: 0 };
    let star = checker.solver.terms().star();
    let (a, age) = (checker.solver.rigid("a", star)?, checker.con("Age", &[])?);
    checker.context = vec![checker.con("Rep", &[a])?, a];

    // With `rep :: Rep a` and `x :: a` in scope.
    let case = |first, second| Expr::Match(Box::new([Expr::Var(1), first, second]));
    let (annotated, coerce) = (|expr, ty| Expr::Annotated(Box::new(expr), ty), |expr| Expr::Coerce(Box::new(expr)));
    let programs = [
        ("(case rep of RInt -> 0; RList _ -> []) :: a", annotated(case(Expr::Zero, Expr::Nil), a), Verdict::Solved),
        ("case rep of RInt -> 0; RList _ -> []", case(Expr::Zero, Expr::Nil), Verdict::Stuck),
        (
            "(case rep of RInt -> coerce x; RList _ -> coerce 0) :: Age",
            annotated(case(coerce(Expr::Var(0)), coerce(Expr::Zero)), age),
            Verdict::Solved,
        ),
        ("coerce x :: Age", annotated(coerce(Expr::Var(0)), age), Verdict::Stuck),
    ];
    let start = checker.solver.snapshot();
    for (text, program, expected) in programs {
        checker.solver.roll_back(&start);
        checker.infer(&program)?;
        let solution = checker.solver.solution();
        assert_eq!(solution.verdict(), expected);
        println!("{text}\n  {expected}");
        solution.failures().iter().take(1).for_each(|failure| println!("  {}", failure.cause()));
    }
    Ok(())
}
