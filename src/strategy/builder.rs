//! Strategies made by calls, and the checks that strategy files share with them.

use super::{Criterion, Edge, Extension, FlavourSet, Habit, KickOut, Strategy, Switches};
use crate::source::Error;
use crate::types::{Flavour, FlavourRole};

/// One choice that a strategy makes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    Rewrite(Edge),
    Copy(Edge),
    Forbid(FlavourRole),
}

impl Choice {
    /// Why it could prove a falsehood, or go on for ever.
    pub fn objection(self) -> Option<String> {
        let (verb, (from, to)) = match self {
            Choice::Rewrite(edge) => ("rewrite", edge),
            Choice::Copy(edge) => ("be copied to", edge),
            Choice::Forbid(flavour) => return flavour.is_wanted().then(|| "a Wanted cannot be dropped".to_owned()),
        };
        let why = match (self, from.flavour, to.flavour) {
            _ if to.rel < from.rel => "coercible types need not be the same type",
            (Choice::Rewrite(_), Flavour::Derived, Flavour::Given | Flavour::Wanted) => "a Derived has no evidence",
            (Choice::Rewrite(_), Flavour::Wanted, Flavour::Given) => "a Given would rest on what is yet to be proved",
            (Choice::Copy(_), old, new) if from == to || new != old && new != Flavour::Derived => {
                "a copy must be weaker: representational, or Derived"
            }
            _ => return None,
        };
        Some(format!("{from} cannot {verb} {to}: {why}"))
    }
}

/// Makes a [`Strategy`]. It can say all that a strategy file can, and gets the same checks.
///
/// ```
/// let [given, wanted] = ["G/N", "W/N"].map(|name| name.parse().unwrap());
/// let builder = rolesolve::Strategy::builder("givens").rewrite(given, [given, wanted]);
/// assert!(builder.clone().build()?.relation().violations().is_empty());
/// assert!(builder.rewrite(wanted, [given]).build().is_err());
/// # Ok::<(), rolesolve::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct StrategyBuilder {
    name: String,
    pub(super) choices: Vec<Choice>,
    deriveds_as_wanteds: bool,
    unwrap_in_rewriter: bool,
    switches: Switches,
    is_model: bool,
}

impl Strategy {
    /// Starts from a strategy in which nothing rewrites. Spaces and commas in the name become hyphens.
    pub fn builder(name: &str) -> StrategyBuilder {
        Strategy::from_edges(name, []).vary(name)
    }

    /// Starts from this strategy, under a new name. A variation of a model is a model too.
    ///
    /// ```
    /// use rolesolve::{Extension, Strategy};
    /// let model = Strategy::named("ghc-9.10").unwrap();
    /// let linking = model.vary("linking").extension(Extension::Links, true).build()?;
    /// assert!(linking.uses(Extension::Links) && !linking.uses(Extension::Repeats));
    /// # Ok::<(), rolesolve::Error>(())
    /// ```
    pub fn vary(&self, name: &str) -> StrategyBuilder {
        let choices = self.relation.edges().map(Choice::Rewrite).chain(self.copies.iter().copied().map(Choice::Copy));
        StrategyBuilder {
            // `expect … under` separates names by commas and spaces.
            name: name.replace(|c: char| c.is_whitespace() || c.is_control() || c == ',', "-"),
            choices: choices.chain(self.forbidden.members().map(Choice::Forbid)).collect(),
            deriveds_as_wanteds: self.deriveds_as_wanteds,
            unwrap_in_rewriter: self.unwrap_in_rewriter,
            switches: self.switches,
            is_model: self.is_model,
        }
    }
}

impl StrategyBuilder {
    /// Lets equalities of the flavour `by` rewrite those of each target.
    pub fn rewrite(mut self, by: FlavourRole, targets: impl IntoIterator<Item = FlavourRole>) -> Self {
        self.choices.extend(targets.into_iter().map(|target| Choice::Rewrite((by, target))));
        self
    }

    /// Copies each equality of the first flavour, as it becomes inert, to the second.
    pub fn copy(mut self, from: FlavourRole, to: FlavourRole) -> Self {
        self.choices.push(Choice::Copy((from, to)));
        self
    }

    /// Drops each equality of this flavour.
    pub fn forbid(mut self, flavour: FlavourRole) -> Self {
        self.choices.push(Choice::Forbid(flavour));
        self
    }

    /// Makes each Derived a Wanted whose evidence nobody needs, as in `wanted-rewrite`.
    pub fn deriveds_as_wanteds(self, deriveds_as_wanteds: bool) -> Self {
        StrategyBuilder { deriveds_as_wanteds, ..self }
    }

    /// Unwraps newtypes in the rewriter, which the termination theorem does not cover.
    pub fn unwrap_in_rewriter(self, unwrap_in_rewriter: bool) -> Self {
        StrategyBuilder { unwrap_in_rewriter, ..self }
    }

    /// Switches one of the ways in which the solver goes beyond GHC. All start on.
    pub fn extension(mut self, extension: Extension, is_on: bool) -> Self {
        self.switches.extensions[extension as usize] = is_on;
        self
    }

    /// Switches one of the ways in which the solver can follow GHC. All start off.
    pub fn habit(mut self, habit: Habit, is_on: bool) -> Self {
        self.switches.habits[habit as usize] = is_on;
        self
    }

    /// Chooses which inert equalities a new rule sends back. The default is [`KickOut::Minimal`].
    pub fn kick_out(mut self, policy: KickOut) -> Self {
        self.switches.kick_out = policy;
        self
    }

    /// Switches one of the criteria of [`KickOut::Ghc`]. All start on.
    pub fn criterion(mut self, criterion: Criterion, is_on: bool) -> Self {
        self.switches.criteria[criterion as usize] = is_on;
        self
    }

    /// Fails on the first choice that could prove a falsehood, or that would have no effect.
    pub fn build(self) -> Result<Strategy, Error> {
        if self.switches.kick_out != KickOut::Ghc && self.switches.criteria.contains(&false) {
            return Err(Error::plain("a criterion can be switched off only if `kick-out` is `ghc`"));
        }
        let (mut edges, mut copies, mut forbidden) = (Vec::new(), Vec::new(), Vec::new());
        for choice in self.choices {
            choice.objection().map_or(Ok(()), |why| Err(Error::plain(why)))?;
            match choice {
                Choice::Rewrite(edge) => edges.push(edge),
                Choice::Copy(edge) => copies.push(edge),
                Choice::Forbid(flavour) => forbidden.push(flavour),
            }
        }
        copies.sort_unstable();
        copies.dedup();
        Ok(Strategy {
            copies,
            forbidden: FlavourSet::of(forbidden),
            deriveds_as_wanteds: self.deriveds_as_wanteds,
            unwrap_in_rewriter: self.unwrap_in_rewriter,
            switches: self.switches,
            is_model: self.is_model,
            ..Strategy::from_edges(&self.name, edges)
        })
    }
}
