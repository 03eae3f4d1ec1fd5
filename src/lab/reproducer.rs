//! A problem as a Haskell module for a bug report: its export, without what the compilers do not need.

use super::compiler::{Compiler, Reply};
use crate::source::Error;
use crate::strategy::Answer;
use crate::{Problem, to_haskell};

/// The extensions and imports that a generated problem can need, each with signs that it may.
/// They are dropped in this order, so an extension comes before those that it implies.
const NEEDS: [(&str, &[&str]); 20] = [
    ("{-# LANGUAGE AllowAmbiguousTypes #-}", &[":: forall"]),
    ("{-# LANGUAGE DataKinds #-}", &["'"]),
    ("{-# LANGUAGE FlexibleContexts #-}", &["=>"]),
    ("{-# LANGUAGE PolyKinds #-}", &[":: forall"]),
    ("{-# LANGUAGE RankNTypes #-}", &["(\\_ ->"]),
    ("{-# LANGUAGE RoleAnnotations #-}", &["type role"]),
    ("{-# LANGUAGE ScopedTypeVariables #-}", &["forall", "(_ ::"]),
    ("{-# LANGUAGE StandaloneKindSignatures #-}", &["\ntype "]),
    ("{-# LANGUAGE TypeApplications #-}", &["@"]),
    ("{-# LANGUAGE TypeFamilyDependencies #-}", &[" | "]),
    ("{-# LANGUAGE TypeFamilies #-}", &["type family"]),
    ("{-# LANGUAGE TypeOperators #-}", &["~"]),
    ("{-# LANGUAGE UndecidableInstances #-}", &["type family"]),
    ("{-# LANGUAGE GADTs #-}", &[" ~", "\ndata ", "\nnewtype "]),
    ("{-# LANGUAGE KindSignatures #-}", &[":: Type"]),
    ("import Data.Coerce", &["Coercible"]),
    ("import Data.Kind", &["Type"]),
    ("import Data.Proxy", &["Proxy"]),
    ("import Data.Type.Coercion", &["Coercion"]),
    ("import Data.Type.Equality", &["Refl", "~~"]),
];

pub(crate) struct Reproducer {
    /// With a leading comment that says what each compiler does.
    pub module: String,
    pub answers: Vec<Answer>,
}

/// The answer, and the words of the errors without places and qualifiers. A module that lacks
/// something fails too, but in other words.
fn gist(reply: &Reply) -> (Answer, Vec<String>) {
    // Lines that quote the source are not indented by four.
    let text = reply.errors.lines().filter(|line| line.starts_with("    ")).collect::<String>().replace('*', "Type");
    let words = text.split(|c: char| !c.is_alphabetic() && c != '.').filter_map(|word| word.rsplit('.').next());
    (reply.answer(), words.filter(|word| !word.is_empty()).map(str::to_owned).collect())
}

fn module(needs: &[&str], body: &str) -> String {
    let lines =
        |start| needs.iter().filter(|line| line.starts_with(start)).flat_map(|line| [line, "\n"]).collect::<String>();
    // The default language differs between versions.
    format!("{{-# LANGUAGE Haskell2010 #-}}\n{}module Problem where\n\n{}\n{body}", lines('{'), lines('i'))
}

/// The declarations and the goal of an export, with unqualified names.
fn body(export: &str) -> String {
    let lines = export.lines().skip_while(|line| !line.starts_with("import"));
    let lines =
        lines.skip_while(|line| line.starts_with("import") || line.is_empty()).filter(|line| !line.starts_with("--"));
    lines.flat_map(|line| [line.trim_end(), "\n"]).collect::<String>().replace("GHC.", "")
}

/// How many of the modules, from the first on, get these replies.
fn alike(compilers: &[Compiler], replies: &[Reply], mut modules: Vec<String>) -> Result<usize, Error> {
    for (compiler, expected) in compilers.iter().zip(replies) {
        let mut count = 0;
        for reply in compiler.replies(modules.clone()) {
            if gist(&reply?) != gist(expected) {
                break;
            }
            count += 1;
        }
        modules.truncate(count);
    }
    Ok(modules.len())
}

impl Reproducer {
    pub fn new(problem: &Problem, compilers: &[Compiler]) -> Result<Self, Error> {
        let export = to_haskell(std::slice::from_ref(problem))?;
        let replies = compilers.iter().map(|compiler| compiler.compile(&export)).collect::<Result<Vec<_>, _>>()?;
        let body = body(&export);
        let needs = NEEDS.iter().filter(|(_, signs)| signs.iter().any(|sign| format!("\n{body}").contains(sign)));
        let mut needs: Vec<&str> = needs.map(|&(line, _)| line).collect();
        let is_alike = alike(compilers, &replies, vec![module(&needs, &body)])? == 1;
        // With a compiler that hangs, each further trial would take the whole timeout.
        let mut kept = if is_alike && !replies.iter().any(|reply| reply.is_cut_short) { 0 } else { needs.len() };
        while kept < needs.len() {
            let without = |end| module(&[&needs[..kept], &needs[end..]].concat(), &body);
            let spare = alike(compilers, &replies, (kept + 1..=needs.len()).map(without).collect())?;
            needs.drain(kept..kept + spare);
            kept += 1;
        }
        let claim = |(compiler, reply): (&Compiler, &Reply)| {
            let does = match reply.answer() {
                Answer::Accepts => "accepts this module",
                Answer::Rejects => "rejects this module",
                Answer::Overflows if reply.is_cut_short => "overflows on this module: it runs out of time or memory",
                Answer::Overflows => "overflows on this module",
            };
            format!("-- GHC {} {does}.\n", compiler.version())
        };
        let claims: String = compilers.iter().zip(&replies).map(claim).collect();
        let small = || format!("-- Try it with: ghc -fno-code Problem.hs\n{}", module(&needs, &body));
        Ok(Reproducer {
            module: claims + &if is_alike { small() } else { export },
            answers: replies.iter().map(Reply::answer).collect(),
        })
    }
}
