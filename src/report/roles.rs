//! Why a parameter has its role.

use crate::source::Sources;
use crate::types::{Forced, Printer, Role, RoleReason, Sort, TyCon, Types};

/// The parameter's name, or its position if it has none.
pub(crate) fn parameter(types: &Types, con: TyCon, index: usize) -> String {
    let def = &types[con];
    match def.params.get(index).map(|param| &types.names[param.name]) {
        _ if index < def.invisible => "a kind argument".to_owned(),
        Some("_") | None => format!("argument {}", index - def.invisible + 1),
        Some(name) => format!("parameter `{name}`"),
    }
}

pub(crate) fn why(types: &Types, sources: &Sources, con: TyCon, index: usize) -> String {
    let links = types.role_trail(con, index).map(|(con, index)| link(types, sources, con, index));
    links.collect::<Vec<_>>().join("; there, ")
}

fn link(types: &Types, sources: &Sources, con: TyCon, index: usize) -> String {
    let def = &types[con];
    let Some(RoleReason { forced, constructor, field, span }) = types.role_reason(con, index) else {
        return match (def.role(index), def.sort) {
            (Role::Phantom, _) => "no field needs it",
            (Role::Representational, _) => "it is built in so",
            (_, Sort::Class) => "a class's parameters are nominal",
            (_, Sort::Promoted) => "a promoted constructor's kinds are nominal",
            (_, Sort::Abstract | Sort::Unknown) => "the declaration could not be read",
            _ => "a family's parameters are nominal",
        }
        .to_owned();
    };
    let constructor = constructor.map(|i| &def.constructors[i]);
    let printer = Printer::new(types).budget(30).under(constructor.map_or(&[], |c| &c.binders));
    let owner = constructor.map_or("", |c| &types.names[c.name]);
    let subject = constructor.zip(field).map_or_else(String::new, |(constructor, i)| {
        let field = constructor.fields[i];
        let label = field.label.map_or_else(String::new, |label| format!("{} :: ", &types.names[label]));
        let what = if field.is_constraint { "constraint" } else { "field" };
        format!("the {what} `{label}{}` of `{owner}`", printer.show(field.ty))
    });
    let text = match forced {
        Forced::Annotation => format!("the role annotation of `{}` says so", types.name(con)),
        Forced::Stated => "GHC gives it that role".to_owned(),
        Forced::Context => format!("the context of `{}` needs it", types.name(con)),
        Forced::Unread => format!("its role is not known, since what was not read may annotate `{}`", types.name(con)),
        Forced::Stored => format!("{subject} holds it"),
        Forced::Refined => format!("the GADT constructor `{owner}` refines it"),
        Forced::Kind => "a kind depends on it".to_owned(),
        Forced::ArgumentOfVariable(var) => {
            format!("{subject} passes it to `{}`, and the role of a variable's argument is unknown", printer.show(var))
        }
        Forced::ArgumentOf(to, position) => {
            let what = match types[to].sort {
                Sort::OpenFamily | Sort::ClosedFamily | Sort::DataFamily => "the family".to_owned(),
                Sort::Class => "the class".to_owned(),
                Sort::Unknown => "the unknown type".to_owned(),
                _ => format!("the nominal {} of", parameter(types, to, position)),
            };
            format!("{subject} passes it to {what} `{}`", types.name(to))
        }
    };
    match sources.place(span) {
        Some(place) => format!("{text} ({place})"),
        None => text,
    }
}

/// The roles of one type, for the `roles` command.
#[cfg(feature = "cli")]
pub(crate) struct Listing<'a> {
    pub types: &'a Types,
    pub sources: &'a Sources,
    pub module: &'a str,
    pub con: TyCon,
    pub why: bool,
}

#[cfg(feature = "cli")]
impl Listing<'_> {
    fn each(&self, describe: impl Fn(usize, Role) -> String) -> Vec<String> {
        let def = &self.types[self.con];
        (def.invisible..def.arity()).map(|index| describe(index, def.role(index))).collect()
    }

    pub fn is_exact(&self) -> bool {
        let def = &self.types[self.con];
        !def.rests_on_unread || (def.invisible..def.arity()).all(|index| def.role(index) == Role::Phantom)
    }

    fn reasons(&self) -> Vec<String> {
        let Listing { types, sources, con, .. } = *self;
        self.each(|index, role| {
            format!("{} is {role}: {}", parameter(types, con, index), why(types, sources, con, index))
        })
    }

    pub fn text(&self) -> String {
        let roles = self.each(|_, role| format!(" {role}")).concat();
        let reasons = self.why.then(|| self.reasons()).into_iter().flatten().map(|reason| format!("    {reason}\n"));
        let doubt = if self.is_exact() { "" } else { "  -- or looser: they depend on source that was not read" };
        [format!("  type role {}{roles}{doubt}\n", Printer::new(self.types).tycon(self.con))]
            .into_iter()
            .chain(reasons)
            .collect()
    }

    pub fn json(&self) -> serde_json::Value {
        let roles = self.each(|_, role| role.to_string());
        let mut object = serde_json::json!({"module": self.module, "type": self.types.name(self.con), "roles": roles, "exact": self.is_exact()});
        if self.why {
            object["why"] = self.reasons().into();
        }
        object
    }
}
