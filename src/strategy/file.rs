//! Strategy files: TOML, format version 1.

use super::{Edge, FlavourSet, Strategy};
use crate::source::{Diagnostic, Error, Sources, Span};
use crate::types::{Flavour, FlavourRole};
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

type Table = BTreeMap<Spanned<String>, Vec<Spanned<String>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    version: Option<Spanned<u32>>,
    name: Option<String>,
    rewrites: Table,
    #[serde(default)]
    copies: Table,
    #[serde(default)]
    forbidden: Vec<Spanned<String>>,
    #[serde(default)]
    deriveds_as_wanteds: bool,
    #[serde(default)]
    unwrap: Unwrap,
}

#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Unwrap {
    #[default]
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
        // `expect … under` separates names by commas and spaces.
        let separates = |c: char| c.is_whitespace() || c.is_control() || c == ',';
        let name = file.name.as_deref().filter(|name| !name.is_empty()).unwrap_or(default_name).replace(separates, "-");
        let edges = self.pairs(&file.rewrites, "rewrite", |by, target| match by.flavour {
            Flavour::Derived if target.flavour != Flavour::Derived => Some("a Derived has no evidence"),
            Flavour::Wanted if target.is_given() => Some("a Given would rest on what is yet to be proved"),
            _ => None,
        })?;
        let copies = self.pairs(&file.copies, "be copied to", |from, to| {
            let weaker = from != to && (to.flavour == from.flavour || to.flavour == Flavour::Derived);
            (!weaker).then_some("a copy must be weaker: representational, or Derived")
        })?;
        let forbidden = file.forbidden.iter().map(|name| match self.flavour(name)? {
            flavour if flavour.is_wanted() => Err(self.refuse(name, "a Wanted cannot be dropped")),
            flavour => Ok(flavour),
        });
        Ok(Strategy {
            copies,
            forbidden: FlavourSet::of(forbidden.collect::<Result<Vec<_>, _>>()?),
            deriveds_as_wanteds: file.deriveds_as_wanteds,
            unwrap_in_rewriter: file.unwrap == Unwrap::Rewriter,
            ..Strategy::from_edges(&name, edges)
        })
    }

    fn flavour(&self, name: &Spanned<String>) -> Result<FlavourRole, Diagnostic> {
        name.get_ref().parse().map_err(|error: Error| self.refuse(name, error.message()))
    }

    fn pairs(
        &self,
        table: &Table,
        verb: &str,
        objection: impl Fn(FlavourRole, FlavourRole) -> Option<&'static str>,
    ) -> Result<Vec<Edge>, Diagnostic> {
        let mut pairs = Vec::new();
        for (key, names) in table {
            let from = self.flavour(key)?;
            for name in names {
                let to = self.flavour(name)?;
                let unsound = (to.rel < from.rel).then_some("coercible types need not be the same type");
                if let Some(why) = unsound.or_else(|| objection(from, to)) {
                    return Err(self.refuse(name, format!("{from} cannot {verb} {to}: {why}")));
                }
                pairs.push((from, to));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        Ok(pairs)
    }
}
