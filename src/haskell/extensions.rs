//! The language extensions that bear on types, and what is known of whether each is on.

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

/// Each extension that bears on types, and whether Haskell 2010 has it.
const RELEVANT: [(&str, bool); 18] = [
    ("DeriveAnyClass", false),
    ("GeneralizedNewtypeDeriving", false),
    ("ScopedTypeVariables", false),
    ("CPP", false),
    ("CUSKs", true),
    ("DataKinds", false),
    ("ImplicitParams", false),
    ("ImplicitPrelude", true),
    ("ImpredicativeTypes", false),
    ("LinearTypes", false),
    ("MagicHash", false),
    ("PolyKinds", false),
    ("QuasiQuotes", false),
    ("StarIsType", true),
    ("TemplateHaskellQuotes", false),
    ("UnboxedSums", false),
    ("UnboxedTuples", false),
    ("UnliftedNewtypes", false),
];

fn implied(extension: &str) -> &'static [&'static str] {
    match extension {
        "GHC2021" => &["PolyKinds", "NoCUSKs", "GeneralizedNewtypeDeriving", "ScopedTypeVariables"],
        "GHC2024" => &["PolyKinds", "NoCUSKs", "GeneralizedNewtypeDeriving", "ScopedTypeVariables", "DataKinds"],
        "GeneralisedNewtypeDeriving" => &["GeneralizedNewtypeDeriving"],
        "NoGeneralisedNewtypeDeriving" => &["NoGeneralizedNewtypeDeriving"],
        "Haskell98" | "Haskell2010" => &["NoPolyKinds", "CUSKs", "NoDataKinds"],
        "TypeInType" => &["PolyKinds", "DataKinds"],
        "StandaloneKindSignatures" => &["NoCUSKs"],
        "RebindableSyntax" => &["NoImplicitPrelude"],
        "TemplateHaskell" => &["TemplateHaskellQuotes"],
        _ => &[],
    }
}

/// `None` for an extension that may be on or off.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Extensions(BTreeMap<&'static str, Option<bool>>);

impl Default for Extensions {
    fn default() -> Self {
        Extensions(RELEVANT.map(|(name, on)| (name, Some(on))).into())
    }
}

impl Extensions {
    pub fn from_flags<'a>(flags: impl IntoIterator<Item = &'a Flag>) -> Self {
        let mut named = Vec::new();
        for Flag { text, certain } in flags {
            let names = match text.as_str() {
                "-cpp" => vec!["CPP"],
                "-fglasgow-exts" => vec![
                    "ImplicitParams",
                    "MagicHash",
                    "UnboxedTuples",
                    "GeneralizedNewtypeDeriving",
                    "ScopedTypeVariables",
                ],
                _ => Vec::from_iter(text.strip_prefix("-X")),
            };
            named.extend(names.into_iter().map(|name| (name, *certain)));
        }
        // The edition of the language comes first, wherever it is named.
        named.sort_by_key(|(name, _)| !name.starts_with("Haskell") && !name.starts_with("GHC20"));
        let mut extensions = Self::default();
        for (name, certain) in named {
            for name in [name].into_iter().chain(implied(name).iter().copied()) {
                let (name, on) = name.strip_prefix("No").map_or((name, true), |name| (name, false));
                if let Some(state) = extensions.0.get_mut(name) {
                    *state = (certain || *state == Some(on)).then_some(on);
                }
            }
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
            let lines = pragma.trim_end_matches("#-}").lines().map(|line| line.split("-- ").next().unwrap_or(line));
            let mut words = lines.flat_map(|line| line.split_whitespace());
            match words.next().map(str::to_uppercase).as_deref() {
                Some("LANGUAGE") => {
                    flags.extend(words.flat_map(|word| word.split(',')).map(|name| Flag::certain(format!("-X{name}"))));
                }
                Some("OPTIONS_GHC" | "OPTIONS") => flags.extend(words.map(Flag::certain)),
                _ => {}
            }
        }
        text = &text[length..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn poly_kinds(header: &str) -> Option<bool> {
        Extensions::from_flags(&pragmas(header)).get("PolyKinds")
    }

    #[test]
    fn the_last_word_counts_and_the_edition_is_first() {
        assert_eq!(poly_kinds("{-# language GADTs,PolyKinds#-}"), Some(true));
        assert_eq!(poly_kinds("{-# LANGUAGE TypeInType #-}\n{-# OPTIONS_GHC -XNoPolyKinds #-}"), Some(false));
        assert_eq!(poly_kinds("{-# LANGUAGE NoPolyKinds, GHC2021 #-}"), Some(false));
        assert_eq!(poly_kinds("{- {-# LANGUAGE PolyKinds #-} -}"), Some(false));
        assert_eq!(poly_kinds("module M where\n{-# LANGUAGE PolyKinds #-}"), Some(false));
        assert_eq!(
            Extensions::from_flags(&[Flag { text: "-XPolyKinds".into(), certain: false }]).get("PolyKinds"),
            None
        );
    }
}
