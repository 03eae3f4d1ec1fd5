//! What a strategy can switch on or off, besides its relation.

use std::fmt;

/// An enum whose variants have names in strategy files.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $key:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* $variant,)*
        }

        impl $name {
            pub(crate) const ALL: [$name; [$($key),*].len()] = [$($name::$variant),*];

            /// What a strategy file calls it.
            pub fn name(self) -> &'static str {
                [$($key),*][self as usize]
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

named! {
    /// Something that the solver does and GHC does not. Each is on unless a strategy switches it off.
    Extension {
        /// An irreducible equality such as `f a ~R t` is followed at the head of a stuck goal.
        Links = "links",
        /// A stuck Wanted is sought as a path through all that the Givens were found to imply.
        Transitivity = "transitivity",
        /// A cyclic Given is used once on the stuck side of a Wanted.
        Unfolding = "unfolding",
        /// Instances of quantified Givens are sought under constructors and in chains.
        Instances = "instances",
        /// A Wanted that another one rewrote is tried again with the Givens alone.
        Retries = "retries",
        /// A goal that comes back shares its proof, or is not unwrapped again.
        Repeats = "repeats",
        /// A Given about a newtype that lacks arguments is applied to some.
        Saturation = "saturation",
        /// A family such as `If` has its condition rewritten first, and then only the branch it chooses.
        Conditionals = "conditionals",
        /// A step that may force a variable waits for the other Wanteds, and a stuck coercion suggests values.
        Guesses = "guesses",
    }
}

named! {
    /// Something that a version of GHC does and the solver does not. Each is off unless a strategy switches it on.
    Habit {
        /// A goal is unwrapped and decomposed as it is written, left side first, and rewritten only when stuck.
        LazyRewriting = "lazy-rewriting",
        /// With that, a newtype that cannot be unwrapped is decomposed before rewriting too.
        DecomposeFirst = "decompose-first",
        /// A newtype is not decomposed while an irreducible Given relates two uses of it.
        NewtypeGivens = "newtype-givens",
        /// An argument is rewritten again if rewriting its head makes it representational, which can loop.
        RewrittenRoles = "rewritten-roles",
        /// The occurs check ignores roles, so `a ~R f a` is no rule.
        PlainOccursCheck = "plain-occurs-check",
        /// Of two variables alike, or two calls, the one written on the left is rewritten.
        WrittenOrientation = "written-orientation",
        /// With that, the larger of two calls is rewritten.
        LargerCallFirst = "larger-call-first",
        /// A representational input is the class `Coercible`, whose arguments are first rewritten nominally.
        CoercibleClass = "coercible-class",
        /// With that, a Wanted one waits for the nominal Wanteds, and a matching Given solves it at once.
        Dictionaries = "dictionaries",
        /// A quantified Given is used only the way round that it is written.
        WrittenInstances = "written-instances",
        /// A quantified Given is rewritten by the nominal Givens, and is not used under a `forall`.
        LocalInstances = "local-instances",
        /// A quantified Given makes no variable untouchable. Otherwise, with `local-instances`, each does.
        TouchableInstances = "touchable-instances",
        /// A Given makes the outer variables untouchable even if it has none of them.
        LocalBarriers = "local-barriers",
        /// An irreducible Given solves only a Wanted of its own role.
        ExactTwins = "exact-twins",
        /// A contradictory Given solves the same contradiction as a Wanted.
        InsolubleTwins = "insoluble-twins",
        /// That a function is represented as a data type is no contradiction.
        SoftArrows = "soft-arrows",
        /// A contradiction among the Givens is not reported.
        QuietGivens = "quiet-givens",
        /// The outermost Givens must not be insoluble as Wanteds over flexible variables.
        AmbiguityCheck = "ambiguity-check",
        /// `a ~R [a]` is insoluble, even where it is Given.
        FiniteCoercions = "finite-coercions",
        /// A call in a rule is named only to break a cycle. It implies `plain-occurs-check`.
        NoFlattening = "no-flattening",
        /// A cycle through a call is broken by a name, but not again in what that leads to.
        BreakOnce = "break-once",
        /// A Wanted that another has rewritten waits for those that none has.
        RewriterSets = "rewriter-sets",
        /// An injective family's equations improve a representational Wanted as they do a nominal one.
        ImproveByEquations = "improve-by-equations",
        /// With that, so do its inert calls.
        ImproveByCalls = "improve-by-calls",
        /// An equality with a call in a phantom argument is no rule.
        PhantomCalls = "phantom-calls",
        /// Reductions over 200 deep end the whole run, and with `lazy-rewriting` so do unwrappings.
        BoundedDepth = "bounded-depth",
        /// Under GHC's kick-out, K4 excuses a rule only from K2.
        NarrowK4 = "narrow-K4",
    }
}

named! {
    /// Which inert equalities go back to the work list when a rule is added.
    KickOut {
        /// Those whose left side it rewrites, and weaker ones that it would lead back to themselves.
        Minimal = "minimal",
        /// Those that GHC's [criteria](Criterion) do not keep.
        Ghc = "ghc",
        /// All that it can rewrite, which keeps the set truly inert.
        All = "all",
    }
}

named! {
    /// One of the tests of GHC's Note *Extending the inert equalities*. Each is on unless a strategy switches it off.
    Criterion {
        /// An equality stays if the new rule's flavour cannot rewrite its own.
        K0 = "K0",
        /// It goes if the new rule rewrites its left side.
        K1 = "K1",
        /// It goes if it is a rule, and the new rule rewrites its right side.
        K2 = "K2",
        /// It goes if its right side is the new left side or, at the representational role, starts with that.
        K3 = "K3",
        /// It stays if its left side is a variable, and its flavour can rewrite the new rule's.
        K4 = "K4",
    }
}

impl Criterion {
    /// Does an equality stay by it, or go?
    pub fn keeps(self) -> bool {
        matches!(self, Criterion::K0 | Criterion::K4)
    }
}

/// How a strategy sets each of those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Switches {
    pub extensions: [bool; Extension::ALL.len()],
    pub habits: [bool; Habit::ALL.len()],
    pub kick_out: KickOut,
    pub criteria: [bool; Criterion::ALL.len()],
}

impl Default for Switches {
    fn default() -> Self {
        Switches { extensions: [true; _], habits: [false; _], kick_out: KickOut::Minimal, criteria: [true; _] }
    }
}
