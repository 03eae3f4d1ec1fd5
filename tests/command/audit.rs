//! `roles --audit`.

use crate::bridge::beside;
use crate::{Folder, run};

const LIBRARY: &str = "{-# LANGUAGE RoleAnnotations #-}
module Library (Ref, Open (..), Meant, Sealed, Held, Tag, Partly (One), Alias) where
import Data.Proxy
newtype Ref s a = Ref a
newtype Open s = Open Int
type role Meant phantom
newtype Meant s = Meant Int
type role Sealed nominal
newtype Sealed s = Sealed Int
newtype Held a = Held [a]
newtype Private s = Private Int
data Tag s
data Behind s = Behind
type Alias = Behind
type role Partly _ phantom
data Partly s t = One | Two (Proxy s)
";

fn audit(library: &str) -> crate::Output {
    run(&["roles", "--audit", "--json", &Folder::with(&[("Library.hs", library)]).path("Library.hs")])
}

#[test]
fn only_abstract_types_with_an_inferred_phantom_are_listed() {
    let output = audit(LIBRARY);
    assert_eq!((output.code, output.column("type")), (1, ["Ref", "Behind", "Partly"].map(String::from).to_vec()));
    assert_eq!(
        output.column("coercion"),
        ["Ref s a -> Ref s' a", "Behind s -> Behind s'", "Partly s t -> Partly s' t"]
    );
    assert_eq!(
        output.column("annotation"),
        ["type role Ref nominal representational", "type role Behind nominal", "type role Partly nominal phantom"]
    );
    assert_eq!(audit("module Library where\nnewtype Ref s = Ref Int").succeeded().out, "");
}

#[test]
#[ignore = "needs ghc"]
fn ghc_allows_each_coercion_until_the_annotation_is_there() {
    for finding in audit(LIBRARY).lines() {
        let [coercion, annotation] = ["coercion", "annotation"].map(|key| finding[key].as_str().unwrap());
        let coercion = coercion.replace("Behind", "Alias");
        let client = format!("module Client where\nimport Data.Coerce\nimport Library\nf :: {coercion}\nf = coerce\n");
        let mended = format!("{}{annotation}\n", LIBRARY.replace("type role Partly _ phantom\n", ""));
        for (library, compiles) in [(LIBRARY, true), (&mended, false)] {
            let folder = Folder::with(&[("Library.hs", library), ("Client.hs", &client)]);
            let output = beside(None, &folder.path(""), "ghc").args(["-fno-code", "Client.hs"]).output().unwrap();
            let is_refused = String::from_utf8_lossy(&output.stderr).contains("Client.hs:5:5: error");
            assert_eq!((output.status.success(), is_refused), (compiles, !compiles), "{coercion}");
        }
    }
}
