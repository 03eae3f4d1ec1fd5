//! Random well-kinded puzzles. Each draws on a few names only, so that its constraints interact.

use super::Features;
use super::library::{ALL_DECLS, ALL_VARIABLES, BINDERS, Decl, decl, kind_of};
use super::puzzle::{Constraint, Equality, Puzzle};
use super::read::parse;
use super::ty::{ARROW, FORALL, Name, Ty, Values};
use crate::EqRel::{self, Nominal, Representational};
use fastrand::Rng;

/// Each is true in many models, which few random ones are. The last equality is the conclusion.
const QUANTIFIED: [&str; 14] = [
    "v x ~N w y => v ~N w",
    "v x ~N w y => x ~N y",
    "v Int ~N f Int => v ~N f",
    "v x ~N f a => x ~N a",
    "v2 x Int ~N f Int => v2 x ~N f",
    "v a ~N w a => v b ~N w b",
    "vl xl ~N f a => xl ~N a",
    "v ~R w => v x ~R w x",
    "v ~R w => high v ~R high w",
    "x ~R y => f x ~R f y",
    "f x ~R g x",
    "f x ~R x",
    "G x ~N f x",
    "G x ~N a",
];

const LITERALS: [Name; 8] = ["0", "1", "2", "3", "6", "\"\"", "\"a\"", "\"ab\""];

struct Generator {
    random: Rng,
    features: Features,
    /// The constructors, families and literals to draw from.
    heads: Vec<Name>,
    variables: Vec<Name>,
    axioms: Vec<[Ty; 2]>,
}

pub fn puzzle(seed: u64, features: Features) -> Puzzle {
    let mut random = Rng::with_seed(seed);
    // A name that only a narrow feature brings is drawn more often, and counts several times.
    let mut draw = |needs: Features, name: Name| match needs {
        _ if needs.is_empty() || needs & features == Features::KINDS => vec![name; random.usize(..2)],
        _ if needs.intersects(features) => vec![name; random.usize(..5)],
        _ => Vec::new(),
    };
    let mut heads: Vec<Name> = ALL_DECLS.iter().flat_map(|decl| draw(decl.features, decl.header.head)).collect();
    heads.extend(LITERALS.into_iter().flat_map(|literal| draw(Features::LITERALS, literal)));
    let variables = ALL_VARIABLES.iter().flat_map(|variable| draw(variable.features, variable.name)).collect();
    let axioms = ALL_DECLS.iter().flat_map(|decl| decl.equations.clone()).collect();
    let mut generator = Generator { random, features, heads, variables: Vec::new(), axioms };
    generator.declare();
    let constraints = generator.constraints(variables);
    Puzzle { axioms: generator.axioms, constraints, seed }
}

fn star() -> Ty {
    Ty::leaf("Type")
}

/// `F (Itself a) ~ F a`.
fn congruence(family: &Decl) -> Equality {
    let first = &family.header.args[family.hidden()];
    let disguised = Ty::new("Itself", [kind_of(first.head).clone(), first.clone()]);
    Equality { rel: Nominal, sides: [family.header.with(1, &disguised), family.header.clone()] }
}

impl Generator {
    fn one_in(&mut self, odds: usize) -> bool {
        self.random.usize(..odds) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn has(&self, features: Features) -> bool {
        self.features.contains(features)
    }

    /// Gives equations to the declarations that have none of their own.
    fn declare(&mut self) {
        for name in ["A", "B"].into_iter().filter(|_| self.has(Features::FORALL)).collect::<Vec<_>>() {
            let header = decl(name).unwrap().header.clone();
            self.variables = header.free_variables();
            let rhs = self.forall(2);
            self.axioms.push([header, rhs]);
        }
        for name in ["Pick", "Pair"].into_iter().filter(|_| self.has(Features::CLOSED)).collect::<Vec<_>>() {
            let (header, count) = (&decl(name).unwrap().header, self.pick(&[1, 2, 2, 2, 3, 4]));
            for later in (0..count).rev() {
                let is_catch_all = later == 0 && !self.one_in(4);
                let patterns = ["Type", "Type", "Constraint", "Constraint", "Constraint", "Int", "a", "b", "[a]"];
                let args: Vec<Ty> = header.args.iter().map(|_| parse(self.pick(&patterns))).collect();
                let lhs = if is_catch_all { header.clone() } else { Ty::new(name, args) };
                let results =
                    [lhs.free_variables().repeat(4), vec!["Type", "Type", "Type", "Constraint", "Int"]].concat();
                let rhs = Ty::leaf(self.pick(&results));
                self.axioms.push([lhs, rhs]);
            }
        }
    }

    fn family(&mut self) -> Option<&'static Decl> {
        let families: Vec<&Decl> = self.heads.iter().filter_map(|head| decl(head)).filter(|d| d.is_family()).collect();
        self.random.choice(families)
    }

    /// A family's call, at this kind if the family has any.
    fn call(&mut self, kind: &Ty, depth: usize) -> Option<Ty> {
        let Decl { header, result, .. } = self.family()?;
        self.headed(header.head, &result.substitute(&[("k", kind.clone())]), depth)
    }

    /// Puts `part` at a random place of `ty`, if that has its kind.
    fn plant(&mut self, part: &Ty, ty: Ty) -> Ty {
        let places = ty.places();
        let place = self.random.usize(..places.len());
        if places[place].kind() == part.kind() { ty.with(place, part) } else { ty }
    }

    fn kind(&mut self) -> Ty {
        let variables = self.variables.clone();
        match self.random.u8(..4) {
            0 | 1 if !variables.is_empty() => kind_of(self.pick(&variables)).clone(),
            2 if self.has(Features::KINDS) => Ty::leaf(self.pick(&["Bool", "Flag"])),
            3 if self.has(Features::LITERALS) => Ty::leaf(self.pick(&["Nat", "Nat", "Symbol", "Ordering"])),
            _ => star(),
        }
    }

    /// A kind that may well be equal to this one, at one role or the other.
    fn akin(&mut self, kind: &Ty) -> Ty {
        match (kind.as_arrow(), kind.head) {
            _ if !self.has(Features::KINDS) || self.one_in(2) => kind.clone(),
            (Some([from, to]), _) => Ty::new(ARROW, [self.akin(from), to.clone()]),
            (_, "Bool") if !self.one_in(4) => Ty::leaf("Flag"),
            (_, "Flag" | "K") if !self.one_in(4) => Ty::leaf("Bool"),
            _ => self.kind(),
        }
    }

    fn forall(&mut self, depth: usize) -> Ty {
        let mut names = vec!["z", "z", "z2", "zf"];
        if self.has(Features::KINDS) {
            names.extend(["zp", "zu", "zd"]);
            names.extend([("k", "zk"), ("?k", "zq")].iter().filter(|(k, _)| self.variables.contains(k)).map(|p| p.1));
        }
        let name = self.pick(&names);
        self.variables.push(name);
        let body = self.ty(&star(), depth);
        self.variables.pop();
        Ty::new(FORALL, [Ty::leaf(name), kind_of(name).clone(), body])
    }

    fn ty(&mut self, kind: &Ty, depth: usize) -> Ty {
        if depth > 0 && kind.head == "Type" && self.has(Features::FORALL) && self.one_in(6) {
            return self.forall(depth - 1);
        }
        let prefers_variable = if depth == 0 { !self.one_in(3) } else { self.one_in(4) };
        for attempt in 0..40 {
            let is_variable = if attempt < 12 { prefers_variable } else { self.random.bool() };
            let names = if is_variable { &self.variables } else { &self.heads };
            if let Some(ty) = self.random.choice(names).copied().and_then(|head| self.headed(head, kind, depth)) {
                return ty;
            }
        }
        let constants = ["Int", "'True", "Maybe", "Box", "Pole", "1", "\"b\"", "'EQ"].map(Ty::leaf);
        let constant = constants.into_iter().find(|constant| constant.kind().as_ref() == Some(kind));
        constant.unwrap_or_else(|| Ty::new("Some", [kind.clone()]))
    }

    /// `head`, applied to as many arguments as give it this kind.
    fn headed(&mut self, head: Name, kind: &Ty, depth: usize) -> Option<Ty> {
        let mut ty = Ty::leaf(head);
        if let Some(decl) = decl(head).filter(|decl| decl.hidden() > 0) {
            ty.args.push(match (decl.result.head, &kind.args[..]) {
                ("k", _) => kind.clone(),
                (_, [first, ..]) => first.clone(),
                _ => self.kind(),
            });
        }
        let (whole, _) = ty.head_kind()?;
        let (mut rest, mut params) = (&whole, Vec::new());
        while rest != kind || ty.args.len() + params.len() < ty.fixed() {
            let [from, to] = rest.as_arrow().filter(|_| depth > 0)?;
            params.push(from);
            rest = to;
        }
        Some(ty.applied(params.into_iter().map(|param| self.ty(param, depth - 1))))
    }

    fn rel(&mut self) -> EqRel {
        self.pick(&[Nominal, Nominal, Representational])
    }

    /// Mostly a variable or a call on one side, as can become a rule.
    fn assumption(&mut self) -> Equality {
        let (kind, depths) = (self.kind(), self.pick(&[[0, 0], [0, 1], [0, 1], [0, 2], [1, 0], [1, 1], [2, 1]]));
        let call = self.one_in(4).then(|| self.call(&kind, 1)).flatten();
        let lhs = call.unwrap_or_else(|| self.ty(&kind, depths[0]));
        let kind = lhs.kind().unwrap_or(kind);
        let other = self.akin(&kind);
        let like = self.one_in(5).then(|| self.headed(lhs.head, &other, 1)).flatten();
        let mut rhs = like.unwrap_or_else(|| self.ty(&other, depths[1]));
        if self.one_in(5) {
            rhs = self.plant(&lhs, rhs);
        }
        let mut sides = [lhs, rhs];
        if kind != other && self.one_in(4) {
            sides = [kind, other];
        }
        sides.rotate_left(self.random.usize(..4) / 3);
        Equality { rel: self.rel(), sides }
    }

    fn quantified(&mut self, is_given: bool) -> Constraint {
        let equality = |text: &str| {
            let (rel, sign) = if text.contains("~R") { (Representational, " ~R ") } else { (Nominal, " ~N ") };
            Equality { rel, sides: <[&str; 2]>::from(text.split_once(sign).unwrap()).map(parse) }
        };
        let mut premises: Vec<Equality> = if self.one_in(3) {
            let outer = self.variables.clone();
            self.variables.extend([(); 4].map(|()| BINDERS[self.random.usize(..BINDERS.len())]));
            let mut all = vec![self.assumption()];
            all.extend(self.random.bool().then(|| self.goal(&all)));
            self.variables = outer;
            all
        } else {
            self.pick(&QUANTIFIED).split(" => ").map(equality).collect()
        };
        // Within parentheses, only a nominal equality can have sides of different kinds.
        premises
            .iter_mut()
            .filter(|part| part.sides[0].kind() != part.sides[1].kind())
            .for_each(|part| part.rel = Nominal);
        Constraint { is_given, conclusion: premises.pop().unwrap(), premises }
    }

    /// The premises and conclusion of a quantified Given, at random types or at families that lack
    /// arguments. Those get them from the Given, or else here.
    fn instance(&mut self, given: &Constraint) -> Vec<Equality> {
        let mut values = Values::new();
        for name in given.binders() {
            let (kind, depth) = (kind_of(name).substitute(&values), self.random.usize(..2));
            let value = match name {
                "l" => self.kind(),
                "v" if self.one_in(2) => parse(self.pick(&["F", "G", "H a", "H Bool"])),
                "v2" if self.one_in(2) => Ty::leaf("H"),
                _ => self.ty(&kind, depth),
            };
            values.push((name, value));
        }
        let extra = self.ty(&star(), 0);
        let at = |part: &Equality| {
            let sides = part.sides.each_ref().map(|side| side.substitute(&values));
            let is_short = sides.iter().any(|side| side.kind().is_none());
            Equality { sides: sides.map(|side| side.applied(is_short.then(|| extra.clone()))), ..*part }
        };
        given.equalities().map(at).filter(|part| part.sides.iter().all(|side| side.kind().is_some())).collect()
    }

    fn constraints(&mut self, variables: Vec<Name>) -> Vec<Constraint> {
        let plain = |is_given, conclusion| Constraint { is_given, premises: Vec::new(), conclusion };
        let flexible: Vec<Name>;
        (flexible, self.variables) = variables.into_iter().partition(|name| name.starts_with('?'));
        let mut known: Vec<Equality> = (0..self.pick(&[0, 0, 1, 1, 2, 3])).map(|_| self.assumption()).collect();
        let mut all: Vec<Constraint> = known.iter().map(|given| plain(true, given.clone())).collect();
        for _ in 0..if self.has(Features::QUANTIFIED) { self.pick(&[0, 1, 1, 2]) } else { 0 } {
            let given = self.quantified(true);
            let mut instance = self.instance(&given);
            known.extend(instance.pop());
            all.extend(instance.into_iter().filter(|_| !self.one_in(3)).map(|premise| plain(true, premise)));
            all.push(given);
        }
        // The goals are made from a value for some flexible variables, so that they agree on it.
        self.variables.extend(&flexible);
        let count = self.random.usize(..4);
        for name in self.random.choose_multiple(flexible, count) {
            let (kind, depth) = (self.akin(kind_of(name)), self.random.usize(..3));
            // An applied variable brings in kinds that its spelling does not show.
            let head = self.random.choice(&self.variables).copied().filter(|_| depth > 0 && self.random.bool());
            let applied = head.and_then(|head| self.headed(head, &kind, 1));
            let value =
                Equality { rel: Nominal, sides: [Ty::leaf(name), applied.unwrap_or_else(|| self.ty(&kind, depth))] };
            all.extend((!self.one_in(3)).then(|| plain(false, value.clone())));
            known.push(value);
        }
        for _ in 0..self.pick(&[1, 1, 2]) {
            let is_quantified = self.has(Features::IMPLICATIONS) && self.one_in(4);
            let mut wanted = if is_quantified { self.quantified(false) } else { plain(false, self.goal(&known)) };
            let value =
                (!is_quantified && self.random.bool()).then(|| self.generalise(&mut wanted.conclusion)).flatten();
            all.extend(value.filter(|_| !self.one_in(4)).map(|value| plain(false, value)));
            all.push(wanted);
        }
        for _ in 0..if self.has(Features::BARE_FAMILIES) { 2 } else { 0 } {
            all.extend(self.family().map(|family| plain(false, congruence(family))));
        }
        self.random.shuffle(&mut all);
        all
    }

    /// Puts a flexible variable for each copy of some leaf, and gives the equality that undoes that.
    fn generalise(&mut self, goal: &mut Equality) -> Option<Equality> {
        let places = goal.sides.iter().flat_map(Ty::places);
        let leaves: Vec<&Ty> = places.filter(|part| part.args.is_empty() && !part.has_variable_head()).collect();
        let leaf = self.random.choice(leaves)?.clone();
        let fits = |name: &&Name| name.starts_with('?') && Some(kind_of(name)) == leaf.kind().as_ref();
        let variable = Ty::leaf(self.random.choice(Vec::from_iter(self.variables.iter().filter(fits)))?);
        for side in &mut goal.sides {
            while let Some(place) = side.places().iter().position(|part| **part == leaf) {
                *side = side.with(place, &variable);
            }
        }
        Some(Equality { rel: Nominal, sides: [variable, leaf] })
    }

    /// Two types that are a few steps apart, so that the goal holds or nearly does.
    fn goal(&mut self, known: &[Equality]) -> Equality {
        if self.one_in(8) {
            return self.assumption();
        }
        let (rel, kind, depth) = (self.rel(), self.kind(), self.pick(&[1, 2, 2]));
        let call = self.random.bool().then(|| self.call(&kind, depth)).flatten();
        let mut start = call.unwrap_or_else(|| self.ty(&kind, depth));
        for equality in known {
            let side = self.pick(&equality.sides);
            start = if self.one_in(3) { start } else { self.plant(&side, start) };
        }
        let mut sides = [start.clone(), start];
        for _ in 0..self.random.usize(1..5) {
            let side = self.random.usize(..2);
            sides[side] = self.step(&sides[side], rel, known);
        }
        Equality { rel, sides }
    }

    /// Changes one part to an equal one, heedless of its role and of earlier equations.
    fn step(&mut self, ty: &Ty, rel: EqRel, known: &[Equality]) -> Ty {
        let rel = if self.one_in(12) { Representational } else { rel };
        let (places, mut moves) = (ty.places(), Vec::new());
        for (place, &part) in places.iter().enumerate() {
            for Equality { sides: [lhs, rhs], .. } in known.iter().filter(|known| known.rel <= rel) {
                for (from, to) in [(lhs, rhs), (rhs, lhs)].into_iter().filter(|(from, _)| from.head == part.head) {
                    let rest = part.args.strip_prefix(&from.args[..]);
                    moves.extend(rest.map(|rest| (place, to.clone().applied(rest.to_vec()))));
                }
            }
            let may_reduce = decl(part.head).is_some_and(|decl| decl.is_family() || rel == Representational);
            for [lhs, rhs] in self.axioms.iter().filter(|[lhs, _]| may_reduce && lhs.head == part.head) {
                let mut values = Values::new();
                moves.extend(
                    lhs.matches(part, &Ty::has_variable_head, &mut values).then(|| (place, rhs.substitute(&values))),
                );
            }
        }
        let place = self.random.usize(..places.len());
        moves.extend(self.disguise(places[place], rel, known).map(|new| (place, new)));
        self.random.shuffle(&mut moves);
        moves.iter().map(|(place, new)| ty.with(*place, new)).find(|new| new.kind().is_some()).unwrap_or(ty.clone())
    }

    /// A larger type that equals `ty` or might, or now and then any other.
    fn disguise(&mut self, ty: &Ty, rel: EqRel, known: &[Equality]) -> Option<Ty> {
        let kind = ty.kind()?;
        let mut forms = match kind.head {
            "Nat" => {
                vec!["Add t 0", "Add 0 t", "Mul 1 t", "Mul t 0", "Pow t 1", "Div t 1", "Sub t 0", "Sub (Add t 2) 2"]
            }
            "Symbol" => vec!["Append t \"\"", "Append \"\" t"],
            "Type" if rel == Representational => vec!["Id t"],
            _ => Vec::new(),
        };
        forms.push("Itself k t");
        forms.extend(self.has(Features::CLOSED).then_some("Pick t"));
        forms.extend(self.has(Features::CONDITIONAL).then_some(["If k p t t2", "When p t2 t"]).into_iter().flatten());
        let is_endless = self.has(Features::ENDLESS) && kind.head == "Type" && self.random.bool();
        let other =
            if is_endless { parse(self.pick(&["Loop Int", "Loop Int", "Grow Int"])) } else { self.ty(&kind, 1) };
        let Some(form) = self.random.choice(forms).filter(|_| !self.one_in(5)) else { return Some(other) };
        let conditions =
            known.iter().flat_map(|known| &known.sides).filter(|side| side.kind() == Some(Ty::leaf("Bool")));
        let conditions: Vec<Ty> =
            conditions.cloned().chain([self.ty(&Ty::leaf("Bool"), 1), Ty::leaf("'True"), Ty::leaf("'False")]).collect();
        Some(parse(form).substitute(&[("k", kind), ("t", ty.clone()), ("t2", other), ("p", self.pick(&conditions))]))
    }
}
