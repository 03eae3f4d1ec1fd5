//! An abstract type with a parameter that any client can change, since no field mentions it.

use crate::source::Sources;
use crate::types::{Printer, Role, Symbol, TyCon, Types};

pub(crate) struct Finding<'a> {
    types: &'a Types,
    con: TyCon,
    /// The name of each visible parameter, and whether it is phantom by inference.
    parameters: Vec<(String, bool)>,
}

impl<'a> Finding<'a> {
    /// A role that the `annotation` states was meant.
    pub fn of(types: &'a Types, con: TyCon, annotation: &[Option<Role>]) -> Option<Self> {
        let def = &types[con];
        let parameter = |(at, index): (usize, usize)| {
            let name =
                Some(def.params[index].name).filter(|&name| name != Symbol::ANONYMOUS).map(|name| &types.names[name]);
            let name = name.filter(|&name| name != "_").map_or_else(|| format!("a{}", at + 1), str::to_owned);
            (name, def.role(index) == Role::Phantom && annotation.get(at).is_none_or(Option::is_none))
        };
        let parameters = Vec::from_iter((def.invisible..def.arity()).enumerate().map(parameter));
        parameters.iter().any(|&(_, is_loose)| is_loose).then_some(Finding { types, con, parameters })
    }

    fn loose(&self) -> Vec<&str> {
        self.parameters.iter().filter(|(_, is_loose)| *is_loose).map(|(name, _)| name.as_str()).collect()
    }

    fn coercion(&self) -> String {
        let is_taken = |name: &str| self.parameters.iter().any(|(other, _)| other == name);
        let primed =
            |name: &String| (1..).map(|primes| name.clone() + &"'".repeat(primes)).find(|name| !is_taken(name));
        let side = |changes: bool| {
            let argument = |(name, is_loose): &(String, bool)| {
                primed(name).filter(|_| changes && *is_loose).unwrap_or(name.clone())
            };
            format!(
                "{} {}",
                Printer::new(self.types).tycon(self.con),
                Vec::from_iter(self.parameters.iter().map(argument)).join(" ")
            )
        };
        format!("{} -> {}", side(false), side(true))
    }

    fn annotation(&self) -> String {
        let def = &self.types[self.con];
        let role = |(index, &(_, is_loose)): (usize, &(String, bool))| {
            format!(" {}", if is_loose { Role::Nominal } else { def.role(index) })
        };
        let roles = String::from_iter((def.invisible..).zip(&self.parameters).map(role));
        format!("type role {}{roles}", Printer::new(self.types).tycon(self.con))
    }

    pub fn text(&self, sources: &Sources) -> String {
        let place = sources.position(self.types[self.con].span).map_or_else(String::new, |at| format!("{at}: "));
        format!(
            "{place}`{}` is abstract, but a client can change {}\n  allows: coerce :: {}\n  fix: {}\n",
            self.types.name(self.con),
            super::cause::listed(&Vec::from_iter(self.loose().iter().map(|name| format!("`{name}`")))),
            self.coercion(),
            self.annotation()
        )
    }

    /// Adds to the object that `roles` prints.
    pub fn json(&self, mut object: serde_json::Value) -> serde_json::Value {
        (object["parameters"], object["coercion"], object["annotation"]) =
            (self.loose().into(), self.coercion().into(), self.annotation().into());
        object
    }
}
