//! The built-in library of every known version, in one pair of files. A line that not all of them have
//! starts with those that do, as in `[9.6 9.10] `.

use super::{Interfaces, Version};

fn select(text: &str, version: Version) -> String {
    let series = version.nearest().series();
    let lines = text.split_inclusive('\n').filter_map(|line| match line.strip_prefix('[') {
        Some(tagged) => {
            let (tag, line) = tagged.split_once("] ")?;
            tag.split(' ').any(|one| one == series).then_some(line)
        }
        None => Some(line),
    });
    lines.collect()
}

pub(super) fn built_in(version: Version) -> Interfaces {
    let [exports, declarations] = [include_str!("exports.txt"), include_str!("declarations.txt")];
    Interfaces { exports: select(exports, version), declarations: select(declarations, version), others: String::new() }
}

pub(super) fn primitives(version: Version) -> String {
    select(include_str!("primitives.txt"), version)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    /// A block is a module's exports or a paragraph. `name` gives its name, from its first line.
    fn merge(texts: [&str; 3], name: fn(&str) -> Option<&str>, between: &str) -> String {
        let mut blocks = BTreeMap::<&str, Vec<(&str, Vec<String>)>>::new();
        for (text, version) in texts.into_iter().zip(Version::KNOWN) {
            let (mut block, mut next) = ("", 0);
            for line in text.lines().filter(|line| !line.is_empty()) {
                (block, next) = name(line).map_or((block, next), |name| (name, 0));
                let lines = blocks.entry(block).or_default();
                match lines[next..].iter().position(|(known, _)| *known == line) {
                    Some(skipped) => next += skipped,
                    None => lines.insert(next, (line, Vec::new())),
                }
                lines[next].1.push(version.series());
                next += 1;
            }
        }
        let tagged = |(line, series): &(&str, Vec<String>)| match series.len() == texts.len() {
            true => format!("{line}\n"),
            false => format!("[{}] {line}\n", series.join(" ")),
        };
        Vec::from_iter(blocks.values().map(|lines| String::from_iter(lines.iter().map(tagged)))).join(between)
    }

    fn interfaces(version: Version) -> Interfaces {
        let folder = tempfile::tempdir().unwrap();
        let script = r#"ghc -v0 -dynamic -package ghc -isrc/ghc/bridge -outputdir "$0" -o "$0/table" src/ghc/bridge/Table.hs &&
            "$0/table" "$(ghc --print-libdir)" "$0""#;
        assert!(version.beside("sh").args(["-c", script]).arg(folder.path()).status().unwrap().success());
        let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
        Interfaces { exports: read("exports.txt"), declarations: read("declarations.txt"), others: String::new() }
    }

    #[test]
    #[ignore = "needs three versions of ghc"]
    fn the_library_is_what_the_interfaces_say() {
        let mut known = String::new();
        let all = Version::KNOWN.map(|version| {
            let renamed = interfaces(version).with_keys_of(&known);
            known += &renamed.exports;
            renamed
        });
        let module: fn(&str) -> Option<&str> = |line| line.split(' ').next().filter(|name| !name.is_empty());
        let paragraph: fn(&str) -> Option<&str> = |line| line.strip_prefix("-- ")?.split(" '").next();
        for (file, text) in [
            ("exports.txt", merge(all.each_ref().map(|one| &*one.exports), module, "")),
            ("declarations.txt", merge(all.each_ref().map(|one| &*one.declarations), paragraph, "\n")),
        ] {
            let path = format!("src/haskell/library/{file}");
            if std::env::var_os("ROLESOLVE_BLESS").is_some() {
                std::fs::write(&path, &text).unwrap();
            }
            assert!(std::fs::read_to_string(&path).unwrap() == text, "{path} is stale; ROLESOLVE_BLESS=1 rewrites it");
        }
    }
}
