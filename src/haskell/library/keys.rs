//! One key for one type, whichever module a version of GHC defines it in.

use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The two files, for some packages.
#[derive(Default)]
pub(crate) struct Interfaces {
    pub exports: String,
    pub declarations: String,
    /// That compiler's exports of the built-in packages that are not among these.
    pub others: String,
}

/// The home and the groups of a line of exports.
fn row(line: &str) -> Option<(&str, impl Iterator<Item = &str>)> {
    let (home, groups) = line.strip_prefix("  ")?.split_once(' ').filter(|(home, _)| *home != "+")?;
    Some((home, groups.split(" , ")))
}

/// Each group of names that a module exports, after the module and the home.
fn groups(exports: &str) -> Vec<(&str, &str, &str)> {
    let (mut module, mut found) = ("", Vec::new());
    for line in exports.lines() {
        module = line.split(' ').next().filter(|name| !name.is_empty()).unwrap_or(module);
        row(line).into_iter().for_each(|(home, groups)| found.extend(groups.map(|group| (module, home, group))));
    }
    found
}

fn first(group: &str) -> &str {
    group.split(' ').next().unwrap_or_default()
}

fn key(home: &str, word: &str) -> String {
    let (tick, name) = word.split_at(usize::from(word.starts_with('\'')));
    if home == "_" { word.to_owned() } else { format!("{tick}{home}.{name}") }
}

/// For a home and a name in `new`, the home that it has in `known`.
fn moves<'a>(new: &'a str, known: &'a str) -> FxHashMap<(&'a str, &'a str), &'a str> {
    let (new, mut old, mut homes) = (groups(new), FxHashMap::default(), BTreeMap::new());
    for (module, home, group) in groups(known).into_iter().rev() {
        old.extend(group.split(' ').map(|word| ((module, word), home)));
    }
    for &(module, home, group) in &new {
        let found = homes.entry((home, first(group))).or_insert(None);
        *found = found.or(old.get(&(module, first(group))).copied());
    }
    // Two types that were once one must not share a key.
    let mut claims = FxHashMap::<_, usize>::default();
    homes.iter().for_each(|(&(home, word), old)| *claims.entry((old.unwrap_or(home), word)).or_default() += 1);
    let alone = |(&(home, word), &old): (&(_, _), &Option<_>)| {
        Some(((home, word), old.filter(|&old| claims[&(old, word)] == 1)?))
    };
    let mut moved = FxHashMap::from_iter(homes.iter().filter_map(alone));
    // A member goes with its parent, even if it is new.
    for &(_, home, group) in &new {
        let old = moved.get(&(home, first(group))).copied().unwrap_or(home);
        moved.extend(group.split(' ').skip(1).map(|member| ((home, member), old)));
    }
    moved
}

impl Interfaces {
    /// A later GHC defines `Maybe` in `GHC.Internal.Maybe`. It is the type of the `known` exports all the same, since one
    /// module exports both under one name.
    pub(super) fn with_keys_of(&self, known: &str) -> Self {
        if self.exports.is_empty() {
            return Self::default();
        }
        let all = [&*self.exports, &self.others].concat();
        let (moved, mut exports, mut lines) = (moves(&all, known), String::new(), self.exports.lines().peekable());
        while let Some(line) = lines.next() {
            exports.extend([line, "\n"]);
            let mut rows = BTreeMap::<&str, Vec<&str>>::new();
            while let Some((home, groups)) = lines.next_if(|line| row(line).is_some()).and_then(row) {
                groups.for_each(|group| {
                    rows.entry(moved.get(&(home, first(group))).unwrap_or(&home)).or_default().push(group)
                });
            }
            for (home, mut groups) in rows {
                groups.sort_unstable();
                exports += &format!("  {home} {}\n", groups.join(" , "));
            }
        }
        let keys = FxHashMap::from_iter(moved.iter().map(|(&(new, word), old)| (key(new, word), key(old, word))));
        let text = String::from_iter(self.declarations.split_inclusive('\n').map(|line| rekey(line, &keys)));
        // What has become a synonym of a type that the elaborator has built in, as `Nat` has, stays that type.
        let is_declared = |paragraph: &&str| paragraph.lines().next().is_some_and(|heading| heading.contains('.'));
        let paragraphs =
            text.split("\n\n").filter(is_declared).map(|paragraph| paragraph.trim_end().to_owned() + "\n\n");
        Interfaces { exports, declarations: paragraphs.collect(), others: String::new() }
    }
}

fn rekey(line: &str, keys: &FxHashMap<String, String>) -> String {
    let ends_key = |c: char| c.is_whitespace() || "(){},`".contains(c);
    // A constructor has no tick where it is declared, nor inside the brackets of an operator.
    let mut is_constructor = line.starts_with(' ') && line.split_whitespace().nth(1) == Some("::");
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(ends_key);
        let [ty, constructor] =
            [keys.get(word).map(String::as_str), keys.get(&format!("'{word}")).map(|key| &key[1..])];
        let known = if is_constructor { constructor } else { ty.or(constructor) };
        is_constructor &= word.is_empty();
        [known.unwrap_or(word), &piece[word.len()..]].concat()
    };
    line.split_inclusive(ends_key).map(piece).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_that_moves_keeps_its_key_unless_it_has_become_two() {
        let new = Interfaces {
            exports: "A p\n  New T 'C 'D , U\nB p\n  Other U\n".into(),
            declarations: "-- New.T 'New.C 'New.D\ndata New.T where\n  New.D :: New.U -> Other.U -> New.T\n".into(),
            others: String::new(),
        };
        let renamed = new.with_keys_of("A p\n  Old T 'C , U\nB p\n  Old U\n");
        assert_eq!(renamed.exports, "A p\n  New U\n  Old T 'C 'D\nB p\n  Other U\n");
        assert_eq!(
            renamed.declarations,
            "-- Old.T 'Old.C 'Old.D\ndata Old.T where\n  Old.D :: New.U -> Other.U -> Old.T\n\n"
        );
    }
}
