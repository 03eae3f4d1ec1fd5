//! The language extensions that bear on types, and what is known of whether each is on.

use super::Version;
use crate::syntax::ast::KindRules;
use crate::syntax::lexer::{Dialect, block_comment};
use std::collections::BTreeMap;

/// A flag for GHC. It is not `certain` if it stands under a condition of a `.cabal` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Flag {
    pub text: String,
    pub certain: bool,
}

impl Flag {
    pub fn certain(text: impl Into<String>) -> Self {
        Flag { text: text.into(), certain: true }
    }
}

/// Each extension that bears on types, and the editions of the language that have it.
const RELEVANT: [(&str, &[&str]); 21] = [
    ("CPP", &[]),
    ("CUSKs", &["Haskell98", "Haskell2010"]),
    ("DataKinds", &["GHC2024"]),
    ("DeepSubsumption", &["Haskell98", "Haskell2010"]),
    ("DeriveAnyClass", &[]),
    ("DerivingStrategies", &["GHC2024"]),
    ("GeneralizedNewtypeDeriving", &["GHC2021", "GHC2024"]),
    ("ImplicitParams", &[]),
    ("ImplicitPrelude", &EDITIONS),
    ("ImpredicativeTypes", &[]),
    ("LinearTypes", &[]),
    ("MagicHash", &[]),
    ("PolyKinds", &["GHC2021", "GHC2024"]),
    ("QuasiQuotes", &[]),
    ("RebindableSyntax", &[]),
    ("ScopedTypeVariables", &["GHC2021", "GHC2024"]),
    ("StarIsType", &EDITIONS),
    ("TemplateHaskellQuotes", &[]),
    ("UnboxedSums", &[]),
    ("UnboxedTuples", &[]),
    ("UnliftedNewtypes", &[]),
];

const EDITIONS: [&str; 4] = ["Haskell98", "Haskell2010", "GHC2021", "GHC2024"];

pub(super) fn is_edition(flag: &Flag) -> bool {
    flag.text.strip_prefix("-X").is_some_and(|name| EDITIONS.contains(&name))
}

/// The first GHC that has an edition, or an extension to the syntax of types, if 9.0 does not.
pub(super) fn first_version(extension: &str) -> Option<Version> {
    let minor = match extension {
        "GHC2021" | "UnliftedDatatypes" => 2,
        "TypeData" => 6,
        "TypeAbstractions" => 8,
        "GHC2024" | "RequiredTypeArguments" => 10,
        _ => return None,
    };
    Some(Version([9, minor, 0]))
}

/// What else naming an extension sets. Only another spelling is also undone by its `No`.
fn implied(extension: &str) -> &'static [&'static str] {
    match extension {
        "GeneralisedNewtypeDeriving" => &["GeneralizedNewtypeDeriving"],
        "NoGeneralisedNewtypeDeriving" => &["NoGeneralizedNewtypeDeriving"],
        "PatternSignatures" => &["ScopedTypeVariables"],
        "NoPatternSignatures" => &["NoScopedTypeVariables"],
        "DerivingVia" => &["DerivingStrategies"],
        "RebindableSyntax" => &["NoImplicitPrelude"],
        "StandaloneKindSignatures" => &["NoCUSKs"],
        "TemplateHaskell" => &["TemplateHaskellQuotes"],
        "TypeInType" => &["PolyKinds", "DataKinds"],
        "UnboxedTuples" => &["UnboxedSums"],
        "UnliftedDatatypes" => &["DataKinds", "NoCUSKs"],
        _ => &[],
    }
}

/// The extensions that a flag names.
fn named_by(flag: &str) -> Vec<&str> {
    match flag {
        "-cpp" => vec!["CPP"],
        "-fth" => vec!["TemplateHaskell"],
        "-fimplicit-params" => vec!["ImplicitParams"],
        "-fno-implicit-prelude" => vec!["NoImplicitPrelude"],
        "-fscoped-type-variables" => vec!["ScopedTypeVariables"],
        "-fglasgow-exts" => {
            vec!["ImplicitParams", "MagicHash", "UnboxedTuples", "GeneralizedNewtypeDeriving", "ScopedTypeVariables"]
        }
        _ => Vec::from_iter(flag.strip_prefix("-X")),
    }
}

/// `None` for an extension that may be on or off.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Extensions(BTreeMap<&'static str, Option<bool>>);

impl Default for Extensions {
    fn default() -> Self {
        Self::from_flags(Version::default(), [])
    }
}

impl Extensions {
    fn of_edition(edition: &str) -> Self {
        Extensions(RELEVANT.map(|(name, editions)| (name, Some(editions.contains(&edition)))).into())
    }

    pub fn from_flags<'a>(version: Version, flags: impl IntoIterator<Item = &'a Flag>) -> Self {
        let named =
            flags.into_iter().flat_map(|flag| named_by(&flag.text).into_iter().map(|name| (name, flag.certain)));
        // The edition of the language comes first, wherever it is named.
        let (editions, others): (Vec<_>, Vec<_>) = named.partition(|(name, _)| EDITIONS.contains(name));
        let mut extensions = Self::of_edition(if version.is_from(9, 2) { "GHC2021" } else { "Haskell2010" });
        for (edition, certain) in editions {
            extensions = if certain { Self::of_edition(edition) } else { extensions.merge(&Self::of_edition(edition)) };
        }
        for (name, certain) in others {
            for name in [name].into_iter().chain(implied(name).iter().copied()) {
                let (name, on) = name.strip_prefix("No").map_or((name, true), |name| (name, false));
                if let Some(state) = extensions.0.get_mut(name) {
                    *state = (certain || *state == Some(on)).then_some(on);
                }
            }
        }
        // Subsumption was always deep until 9.0, and then never until it became an extension.
        if version < Version([9, 2, 4]) {
            extensions.0.insert("DeepSubsumption", Some(!version.is_from(9, 0)));
        }
        extensions
    }

    pub fn get(&self, name: &str) -> Option<bool> {
        self.0[name]
    }

    pub fn may_have(&self, name: &str) -> bool {
        self.get(name) != Some(false)
    }

    /// Keeps only what the two agree on.
    pub fn merge(mut self, other: &Self) -> Self {
        self.0.iter_mut().for_each(|(name, state)| *state = state.filter(|_| *state == other.get(name)));
        self
    }

    pub fn dialect(&self) -> Dialect {
        let lexical = [
            ("MagicHash", Dialect::MAGIC_HASH),
            ("UnboxedTuples", Dialect::UNBOXED_TUPLES),
            ("UnboxedSums", Dialect::UNBOXED_TUPLES),
            ("QuasiQuotes", Dialect::QUASI_QUOTES),
            ("TemplateHaskellQuotes", Dialect::TEMPLATE_HASKELL),
            ("LinearTypes", Dialect::LINEAR_TYPES),
            ("ImplicitParams", Dialect::IMPLICIT_PARAMS),
            ("StarIsType", Dialect::STAR_IS_TYPE),
        ];
        let star = if self.get("StarIsType") == Some(true) { Dialect::empty() } else { Dialect::STAR_IS_OPERATOR };
        lexical
            .into_iter()
            .filter(|(name, _)| self.may_have(name))
            .fold(Dialect::HASKELL | star, |all, (_, one)| all | one)
    }

    pub fn kind_rules(&self) -> KindRules {
        KindRules {
            poly_kinds: self.get("PolyKinds"),
            cusks: self.get("CUSKs") == Some(true),
            unlifted_newtypes: self.may_have("UnliftedNewtypes"),
        }
    }
}

/// The flags in the pragmas before a module's first token. GHC heeds no later ones.
pub(super) fn pragmas(mut text: &str) -> Vec<Flag> {
    let mut flags = Vec::new();
    loop {
        text = text.trim_start();
        let length = match text.get(..2) {
            Some("{-") => block_comment(text).unwrap_or(text.len()),
            Some("--" | "#!" | "# ") => text.find('\n').unwrap_or(text.len()),
            _ => return flags,
        };
        if let Some(pragma) = text[..length].strip_prefix("{-#") {
            let (name, rest) = first_word(pragma.trim_end_matches("#-}").trim_start());
            match &*name.to_uppercase() {
                "LANGUAGE" => flags.extend(extension_names(rest).iter().map(|name| Flag::certain(format!("-X{name}")))),
                "OPTIONS_GHC" | "OPTIONS" => flags.extend(arguments(rest).into_iter().map(Flag::certain)),
                _ => {}
            }
        }
        text = &text[length..];
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
}

/// A `LANGUAGE` pragma is lexed as Haskell is, so it can have comments.
fn extension_names(mut text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    while let Some(next) = text.chars().next() {
        let (name, _) = first_word(text);
        names.extend((!name.is_empty()).then_some(name));
        text = &text[match text.get(..2) {
            Some("{-") => block_comment(text).unwrap_or(text.len()),
            Some("--") => text.find('\n').unwrap_or(text.len()),
            _ => name.len().max(next.len_utf8()),
        }..];
    }
    names
}

/// `-a "-b c"`, or `["-a", "-b c"]`.
fn arguments(text: &str) -> Vec<String> {
    let is_list = text.trim_start().starts_with('[');
    let (mut words, mut is_quoted, mut chars) = (vec![String::new()], false, text.chars());
    while let Some(c) = chars.next() {
        match c {
            '"' => is_quoted = !is_quoted,
            _ if !is_quoted && (is_list || c.is_whitespace()) => words.push(String::new()),
            _ => words.last_mut().expect("it starts with one").extend(if c == '\\' && is_quoted {
                chars.next()
            } else {
                Some(c)
            }),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn poly_kinds(header: &str) -> Option<bool> {
        Extensions::from_flags(Version::default(), &pragmas(header)).get("PolyKinds")
    }

    #[test]
    fn the_version_decides_the_edition_and_deep_subsumption() {
        let get =
            |version: &str, header, name| Extensions::from_flags(version.parse().unwrap(), &pragmas(header)).get(name);
        let old = "{-# LANGUAGE Haskell2010 #-}";
        assert_eq!(["9.0", "9.2"].map(|version| get(version, "", "PolyKinds")), [Some(false), Some(true)]);
        assert_eq!(get("9.6", old, "ScopedTypeVariables"), Some(false));
        assert_eq!(["9.0", "9.2.3", "9.2.4"].map(|v| get(v, old, "DeepSubsumption")), [false, false, true].map(Some));
        assert_eq!(get("9.6", "", "DeepSubsumption"), Some(false));
        assert_eq!(get("9.0", "{-# LANGUAGE DerivingVia #-}", "DerivingStrategies"), Some(true));
    }

    #[test]
    fn a_pragma_may_have_comments_and_quotes() {
        for (header, is_on) in [
            ("LANGUAGE GADTs {- , PolyKinds -}", false),
            ("LANGUAGE GADTs\n  --, PolyKinds\n", false),
            ("LANGUAGE PolyKinds\n  --, NoPolyKinds\n", true),
            ("LANGUAGE PolyKinds{- why -}", true),
            ("OPTIONS_GHC \"-XPolyKinds\"", true),
            ("OPTIONS_GHC [\"-w\",\"-XPolyKinds\"]", true),
            ("OPTIONS_GHC \"-DA=b -XPolyKinds\"", false),
        ] {
            assert_eq!(poly_kinds(&format!("{{-# {header} #-}}")), Some(is_on), "{header}");
        }
    }

    #[test]
    fn the_last_word_counts_and_the_edition_is_first() {
        assert_eq!(poly_kinds("{-# language GADTs,PolyKinds#-}"), Some(true));
        assert_eq!(poly_kinds("{-# LANGUAGE TypeInType #-}\n{-# OPTIONS_GHC -XNoPolyKinds #-}"), Some(false));
        assert_eq!(poly_kinds("{-# LANGUAGE NoPolyKinds, GHC2021 #-}"), Some(false));
        assert_eq!(poly_kinds("{- {-# LANGUAGE PolyKinds #-} -}"), Some(false));
        assert_eq!(poly_kinds("module M where\n{-# LANGUAGE PolyKinds #-}"), Some(false));
        assert_eq!(
            Extensions::from_flags(Version::default(), &[Flag { text: "-XPolyKinds".into(), certain: false }])
                .get("PolyKinds"),
            None
        );
    }
}
