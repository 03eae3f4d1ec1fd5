//! `package.yaml` and `stack.yaml`, as the fields that Cabal's files would have.

use super::fields::{self, MAX_DEPTH, Node};
use crate::source::{Error, Span};
use serde_json::{Map, Value};
use std::path::Path;

/// Marks a library whose modules hpack finds by itself. No field of a file can have this name.
pub(super) const EXPOSES_ALL: &str = "exposes all";

/// Each of hpack's fields that matters, with Cabal's name for it.
const FIELDS: [(&str, &str); 11] = [
    ("source-dirs", "hs-source-dirs"),
    ("include-dirs", "include-dirs"),
    ("language", "default-language"),
    ("default-extensions", "default-extensions"),
    ("ghc-options", "ghc-options"),
    ("cpp-options", "cpp-options"),
    ("exposed-modules", "exposed-modules"),
    ("other-modules", "other-modules"),
    ("reexported-modules", "reexported-modules"),
    ("main", "main-is"),
    ("buildable", "buildable"),
];

const SECTIONS: [(&str, &str); 4] = [
    ("internal-libraries", "library"),
    ("executables", "executable"),
    ("tests", "test-suite"),
    ("benchmarks", "benchmark"),
];

pub(super) fn error(file: &Path, message: &str) -> Error {
    Error::plain(format!("{}: {message}", file.display()))
}

fn load(file: &Path) -> Result<Map<String, Value>, Error> {
    match serde_saphyr::from_str(&crate::files::read(file)?) {
        Ok(Value::Object(map)) => Ok(map),
        Ok(Value::Null) => Ok(Map::new()),
        Ok(_) => Err(error(file, "expected a mapping of fields")),
        Err(why) => Err(error(file, why.to_string().trim_start_matches("error: "))),
    }
}

fn field(name: &str, text: String) -> Node {
    Node { name: name.to_owned(), text, body: None, span: Span::NONE }
}

fn section(name: &str, text: &str, body: Vec<Node>) -> Node {
    Node { body: Some(body), ..field(name, text.to_owned()) }
}

/// One value may stand for a list of one.
fn list(value: Option<&Value>) -> &[Value] {
    match value {
        None | Some(Value::Null) => &[],
        Some(Value::Array(values)) => values,
        Some(one) => std::slice::from_ref(one),
    }
}

fn entries(value: Option<&Value>) -> impl Iterator<Item = (&String, &Value)> {
    value.and_then(Value::as_object).into_iter().flatten()
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn quoted(value: &Value) -> String {
    Value::from(text(value)).to_string()
}

pub(super) fn package(file: &Path) -> Result<Vec<Node>, Error> {
    let (mut reader, top) = (Reader { file, files: 0 }, load(file)?);
    let layers = reader.with_defaults(top)?;
    let all = |name: &'static str| layers.iter().filter_map(move |layer| layer.get(name));
    // YAML reads the version 0.10 as the number 0.1.
    let scalar = |name| Some(field(name, text(all(name).next_back().filter(|value| !value.is_f64())?)));
    let mut nodes = Vec::from_iter(["name", "version"].into_iter().filter_map(scalar));
    for (name, flag) in all("flags").flat_map(|flags| entries(Some(flags))) {
        nodes.push(section("flag", name, entries(Some(flag)).map(|(name, value)| field(name, text(value))).collect()));
    }
    let mut common = vec![field("default-language", "Haskell2010".to_owned())];
    layers.iter().try_for_each(|layer| reader.body(layer).map(|body| common.extend(body)))?;
    let mut components = indexmap::IndexMap::<_, Vec<&Value>>::new();
    let own = all("name").next_back().map(text).unwrap_or_default();
    all("library").for_each(|value| components.entry(("library", "")).or_default().push(value));
    all("executable").for_each(|value| components.entry(("executable", &own)).or_default().push(value));
    for (plural, sort) in SECTIONS {
        let named = all(plural).flat_map(|map| entries(Some(map)));
        named.for_each(|(name, value)| components.entry((sort, name)).or_default().push(value));
    }
    for ((sort, name), values) in components {
        let mut body = common.clone();
        for value in values {
            body.extend(reader.nested(value)?);
        }
        if sort == "library" && fields::field(&body, "exposed-modules").is_none() {
            body.push(field(EXPOSES_ALL, String::new()));
        }
        nodes.push(section(sort, name, body));
    }
    Ok(nodes)
}

struct Reader<'a> {
    file: &'a Path,
    /// How many files of defaults have been read.
    files: usize,
}

impl Reader<'_> {
    /// The mapping, after those of its `defaults`.
    fn with_defaults(&mut self, map: Map<String, Value>) -> Result<Vec<Map<String, Value>>, Error> {
        let mut layers = Vec::new();
        for defaults in list(map.get("defaults")) {
            let remote = || error(self.file, "only local `defaults` can be read; run hpack to make the .cabal file");
            let path = self.file.with_file_name(defaults["local"].as_str().ok_or_else(remote)?);
            self.files += 1;
            if self.files > MAX_DEPTH {
                return Err(error(self.file, "its `defaults` have no end"));
            }
            layers.extend(self.with_defaults(load(&path)?)?);
        }
        layers.push(map);
        Ok(layers)
    }

    fn nested(&mut self, value: &Value) -> Result<Vec<Node>, Error> {
        let map = match value {
            Value::Object(map) => map.clone(),
            Value::Null => Map::new(),
            _ => {
                return Err(error(
                    self.file,
                    &format!("expected a mapping of fields, found {:.60}", value.to_string()),
                ));
            }
        };
        let bodies = self.with_defaults(map)?.into_iter().map(|layer| self.body(&layer));
        bodies.collect::<Result<Vec<_>, _>>().map(|bodies| bodies.concat())
    }

    fn body(&mut self, map: &Map<String, Value>) -> Result<Vec<Node>, Error> {
        let mut nodes = Vec::new();
        for (own, cabals) in FIELDS.into_iter().filter(|(own, _)| map.contains_key(*own)) {
            let values = list(map.get(own)).iter().map(if own.ends_with("-dirs") { quoted } else { text });
            nodes.push(field(cabals, Vec::from_iter(values).join(if own.ends_with("-options") { " " } else { "," })));
        }
        let dependencies: Vec<(String, &Value)> = match map.get("dependencies") {
            Some(Value::Object(named)) => named.iter().map(|(name, value)| (name.clone(), value)).collect(),
            other => list(other)
                .iter()
                .map(|one| one.get("name").map_or((text(one), &Value::Null), |name| (text(name), one)))
                .collect(),
        };
        for (name, details) in dependencies {
            // A bare version says nothing that can be relied on, since it may have been read as a number.
            let range =
                details.get("version").unwrap_or(details).as_str().filter(|range| !range.starts_with(char::is_numeric));
            nodes.push(field("build-depends", format!("{name} {}", range.unwrap_or_default())));
            nodes.extend(list(details.get("mixin")).iter().map(|mixin| field("mixins", text(mixin))));
        }
        for verbatim in list(map.get("verbatim")) {
            nodes.extend(
                entries(Some(verbatim))
                    .filter(|(_, value)| !value.is_null())
                    .map(|(name, value)| field(&name.to_lowercase(), text(value))),
            );
            let written = fields::parse(verbatim.as_str().unwrap_or_default(), 1);
            nodes.extend(written.map_err(|why| error(self.file, &format!("in `verbatim`: {}", why.message())))?);
        }
        for when in list(map.get("when")) {
            let condition = text(when.get("condition").ok_or_else(|| error(self.file, "a `when` has no `condition`"))?);
            nodes.push(section("if", &condition, self.nested(when.get("then").unwrap_or(when))?));
            nodes.push(section("else", "", self.nested(&when["else"])?));
        }
        Ok(nodes)
    }
}

pub(super) fn stack(file: &Path) -> Result<Vec<Node>, Error> {
    let top = load(file)?;
    let mut nodes = Vec::from_iter(list(top.get("packages")).iter().map(|folder| field("packages", quoted(folder))));
    for (package, flags) in entries(top.get("flags")) {
        let set = |(name, value): (&String, &Value)| {
            field("flags", format!("{}{name}", if *value == true { '+' } else { '-' }))
        };
        nodes.push(section("package", package, entries(Some(flags)).map(set).collect()));
    }
    Ok(nodes)
}
