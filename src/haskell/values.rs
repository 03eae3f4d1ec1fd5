//! The few names of terms that are followed through imports: `coerce`, `Coercion`, and some of the Prelude's functions.

use super::interface::Namespace;
use super::scope::{Entity, Scope};
use crate::types::{Names, unqualified};

pub(super) const COERCION: &str = "Data.Type.Coercion.Coercion";

/// Each version's Prelude has them, and none takes an argument that has a context.
const PRELUDE: &str = "$ $! . && * + ++ - / /= < <$> <*> <= <> =<< == > >= >> >>= || abs all any concat concatMap const curry \
    drop either elem filter flip fmap foldMap foldl foldr fromIntegral fst head id length lookup map mapM mapM_ mappend max \
    maximum maybe mconcat min minimum negate not null print product pure return reverse seq show snd sum take traverse \
    uncurry zip zipWith";

pub(super) fn is_followed(name: &str) -> bool {
    name == "coerce" || PRELUDE.split(' ').any(|known| known == name)
}

/// Those of the functions that this module of the libraries exports.
pub(super) fn exported_by(module: &str, names: &mut Names) -> Vec<Entity> {
    let exported = match module {
        "Prelude" => PRELUDE,
        "Data.Function" | "GHC.Base" => "$ . const flip id",
        _ => return Vec::new(),
    };
    let entity = |name| {
        let key = names.intern(&format!("Prelude.{name}"));
        Entity { name: names.intern(name), namespace: Namespace::Value, is_unknown: false, key, parent: None }
    };
    exported.split(' ').map(entity).collect()
}

pub(super) fn is_preludes(scope: &Scope, written: &str, names: &Names) -> bool {
    matches!(scope.lookup(written, Namespace::Value, names)[..], [entity] if !entity.is_unknown && names[entity.key].starts_with("Prelude."))
}

/// Is this name the libraries' `coerce` or `Coercion`? `None` if that is not known. Where nothing can have the name,
/// the module only lacks its import.
pub(super) fn is_sought(scope: &Scope, written: &str, names: &Names) -> Option<bool> {
    let (namespace, key) = match unqualified(written) {
        "coerce" => (Namespace::Value, super::library::COERCE),
        _ => (Namespace::Constructor, COERCION),
    };
    match scope.lookup(written, namespace, names)[..] {
        [] => (!scope.may_hide(written, names)).then_some(true),
        [entity] if !entity.is_unknown => Some(names[entity.key] == *key),
        _ => None,
    }
}
