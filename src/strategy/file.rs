//! Strategy files: TOML, format version 1.

use super::builder::Choice;
use super::{Criterion, Edge, Extension, Habit, KickOut, Strategy};
use crate::source::{Diagnostic, Error, Sources, Span};
use crate::types::FlavourRole;
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

type Switches = BTreeMap<Spanned<String>, bool>;
type Table = BTreeMap<Spanned<String>, Vec<Spanned<String>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    version: Option<Spanned<u32>>,
    name: Option<String>,
    base: Option<Spanned<String>>,
    rewrites: Option<Table>,
    #[serde(default)]
    copies: Table,
    #[serde(default)]
    forbidden: Vec<Spanned<String>>,
    deriveds_as_wanteds: Option<bool>,
    unwrap: Option<Unwrap>,
    #[serde(default)]
    extensions: Switches,
    #[serde(default)]
    habits: Switches,
    kick_out: Option<Spanned<String>>,
    #[serde(default)]
    criteria: Switches,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Unwrap {
    Canonicaliser,
    Rewriter,
}

impl Strategy {
    /// Reads a strategy file. `file_name` appears in errors, and its stem is the default name.
    ///
    /// ```
    /// let text = r#"rewrites = { "G/N" = ["G/N", "W/N"] }"#;
    /// let strategy = rolesolve::Strategy::parse("givens.toml", text)?;
    /// assert_eq!(strategy.name(), "givens");
    /// assert!(strategy.relation().violations().is_empty());
    /// # Ok::<(), rolesolve::Error>(())
    /// ```
    pub fn parse(file_name: &str, text: &str) -> Result<Self, Error> {
        let text = crate::source::normalise(text).replace('\u{a0}', " ");
        let mut sources = Sources::default();
        let reader = Reader { base: sources.add(file_name, &text) };
        reader.strategy(crate::source::stem(file_name), &text).map_err(|d| sources.error(&d))
    }
}

struct Reader {
    base: u32,
}

impl Reader {
    fn refuse<T>(&self, at: &Spanned<T>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Span::new(self.base, at.span()), message)
    }

    fn strategy(&self, default_name: &str, text: &str) -> Result<Strategy, Diagnostic> {
        let file: File = toml::from_str(text).map_err(|error| {
            Diagnostic::new(Span::new(self.base, error.span().unwrap_or(0..0)), error.message())
                .help("a strategy file is TOML, with a table `[rewrites]` of lines like \"G/N\" = [\"G/N\", \"W/N\"]")
        })?;
        if let Some(version) = file.version.filter(|version| *version.get_ref() != 1) {
            return Err(self.refuse(&version, "this release reads strategy files of version 1"));
        }
        let name = file.name.as_deref().filter(|name| !name.is_empty()).unwrap_or(default_name);
        let base = file.base.as_ref().map(|base| self.one_of("strategy", &Strategy::NAMES, base)).transpose()?;
        if base.is_none() && file.rewrites.is_none() {
            let message = "a strategy file needs a table `[rewrites]`, or a `base` such as \"solution3\"";
            return Err(Diagnostic::new(Span::new(self.base, 0..0), message));
        }
        let mut builder = base.and_then(Strategy::named).map_or(Strategy::builder(name), |base| base.vary(name));
        builder.choices.extend(self.pairs(&file.rewrites.unwrap_or_default(), Choice::Rewrite)?);
        builder.choices.extend(self.pairs(&file.copies, Choice::Copy)?);
        for name in &file.forbidden {
            builder.choices.push(self.checked(name, Choice::Forbid(self.flavour(name)?))?);
        }
        for (name, &is_on) in &file.extensions {
            builder = builder.extension(self.one_of("extension", &Extension::ALL, name)?, is_on);
        }
        for (name, &is_on) in &file.habits {
            builder = builder.habit(self.one_of("habit", &Habit::ALL, name)?, is_on);
        }
        for (name, &is_on) in &file.criteria {
            builder = builder.criterion(self.one_of("criterion", &Criterion::ALL, name)?, is_on);
        }
        if let Some(name) = &file.kick_out {
            builder = builder.kick_out(self.one_of("kick-out policy", &KickOut::ALL, name)?);
        }
        if let Some(is_on) = file.deriveds_as_wanteds {
            builder = builder.deriveds_as_wanteds(is_on);
        }
        if let Some(unwrap) = file.unwrap {
            builder = builder.unwrap_in_rewriter(unwrap == Unwrap::Rewriter);
        }
        // Each other objection was raised at its own place.
        let off = file.criteria.iter().find(|(_, is_on)| !**is_on).map(|(name, _)| Span::new(self.base, name.span()));
        builder.build().map_err(|error| Diagnostic::new(off.unwrap_or(Span::NONE), error.message()))
    }

    fn checked(&self, at: &Spanned<String>, choice: Choice) -> Result<Choice, Diagnostic> {
        choice.objection().map_or(Ok(choice), |why| Err(self.refuse(at, why)))
    }

    fn flavour(&self, name: &Spanned<String>) -> Result<FlavourRole, Diagnostic> {
        name.get_ref().parse().map_err(|error: Error| self.refuse(name, error.message()))
    }

    fn one_of<T: Copy + ToString>(&self, what: &str, all: &[T], name: &Spanned<String>) -> Result<T, Diagnostic> {
        let (word, known) = (name.get_ref(), Vec::from_iter(all.iter().map(T::to_string)));
        known.iter().position(|known| known == word).map(|index| all[index]).ok_or_else(|| {
            self.refuse(name, format!("unknown {what} `{word}`")).help(format!("they are {}", known.join(", ")))
        })
    }

    fn pairs(&self, table: &Table, choice: fn(Edge) -> Choice) -> Result<Vec<Choice>, Diagnostic> {
        let mut choices = Vec::new();
        for (key, names) in table {
            let from = self.flavour(key)?;
            for name in names {
                choices.push(self.checked(name, choice((from, self.flavour(name)?)))?);
            }
        }
        Ok(choices)
    }
}
