use crate::{assert_contains, piped, solve};

#[test]
fn errors_show_the_place_and_the_cause() {
    let table: &[(&str, &[&str])] = &[
        ("\n[W] Mabye Int ~ a", &["unknown name `Mabye`", "stdin:2:5", "[W] Mabye Int ~ a", "did you mean `Maybe`"]),
        ("[W] Maybe Int Int ~ a", &["wrong arity", "takes 1 argument, but is given 2"]),
        ("[W] [Maybe] ~ a", &["ill-kinded", "`Type -> Type`", "1 argument more"]),
        ("[W] Maybe ~ Int", &["ill-kinded", "`~~`"]),
        ("[W] (a :: j) ~ (b :: k)", &["ill-kinded"]),
        ("[W] f f ~ a", &["contain itself"]),
        ("type A = [B]\ntype B = Maybe A", &["cyclic synonym", "stdin:1", "stdin:2"]),
        ("type S a = a\n[W] Proxy S ~ a", &["wrong arity", "unsaturated"]),
        ("data T a = T a\ntype role T phantom", &["too permissive", "stdin:2", "makes it representational"]),
        ("data T a\ntype role T nominal nominal", &["wrong arity"]),
        ("data T a\ntype role T nominl", &["did you mean `nominal`"]),
        ("type family F a\ntype role F nominal", &["`F` is not a data type"]),
        ("[G/N] a ~R b", &["conflicting roles"]),
        ("[G/R] a ~# b", &["conflicting roles"]),
        ("[W/N] Coercible a b", &["conflicting roles"]),
        ("[X/N] a ~ b", &["unknown flavour `X/N`"]),
        ("data T = A\ndata T = B", &["second declaration", "stdin:1", "stdin:2"]),
        ("data T a a", &["two parameters"]),
        ("data T = T b", &["unknown type variable `b`"]),
        ("data T = T ?x", &["only in a constraint"]),
        ("newtype N = N Int Int", &["one constructor with one field"]),
        ("data T a where\n  C :: Int", &["must return a `T`"]),
        (
            "type family F a\ntype instance F [a] = Int\ntype instance F [Int] = Bool",
            &["conflicting instances", "stdin:2", "stdin:3"],
        ),
        ("type family F a b\ntype instance F a a = Int\ntype instance F a [a] = Bool", &["conflicting instances"]),
        ("type family F a\n[W] Proxy F ~ a", &["unsaturated"]),
        ("type family F a\ntype instance F [F a] = Int", &["pattern cannot contain the family `F`", "stdin:2:18"]),
        ("type family F a\ntype instance F a = b", &["unknown type variable `b`"]),
        ("type family F a where\n  F a = a\ntype instance F Int = Int", &["is closed"]),
        (
            "type family F a = r | r -> a\ntype instance F Int = Bool\ntype instance F Char = Bool",
            &["not injective", "stdin:2", "stdin:3"],
        ),
        ("type family F a = r | r -> a\ntype instance F [a] = Int", &["does not determine `a`"]),
        ("hide Aeg\nnewtype Age = A Int", &["did you mean `Age`"]),
        ("[W] (a ~ b", &["expected `)`", "to close this"]),
        ("newtpye N = N Int", &["did you mean `newtype`"]),
        ("a ~ b\nexpect sloved", &["did you mean `solved`"]),
        ("a ~ b {- open", &["never closed"]),
        ("a ~ b §", &["no meaning"]),
    ];
    table.iter().for_each(|(text, parts)| solve(text).refused(parts));
}

#[test]
fn one_bad_problem_hides_no_other() {
    let output = piped(&["solve", "--json", "-"], "problem one\n a ~ (\nproblem two\n Nope ~ a\nproblem three\n a ~ a");
    output.refused(&["stdin:2", "stdin:4"]);
    assert_eq!(output.column("problem"), ["three"]);
}

#[test]
fn every_spelling_of_a_constraint() {
    let verdict = |given: &str, rel| {
        piped(&["solve", "--json", "-"], format!("{given}\n[W/{rel}] a ~ b")).column("verdict").remove(0)
    };
    for nominal in [
        "[G] a ~ b",
        "[G] a ~N b",
        "[G] a ~# b",
        "[G] g :: a ~ b",
        "[G/N] g : a~b",
        "[G] my-given.1: a ~ b",
        "inert set: [G] a ~ b",
        "[G] (a ~ b)",
        "[ G / N ] a\n   ~ b",
    ] {
        assert_eq!(verdict(nominal, 'N'), "solved", "{nominal}");
    }
    for coercible in
        ["[G] a ~R b", "[G] a ~R# b", "[G] Coercible a b", "[G/R] Coercible a b", "work item:\n[G/R] g : a ~ b"]
    {
        assert_eq!([verdict(coercible, 'R'), verdict(coercible, 'N')], ["solved", "stuck"], "{coercible}");
    }
    solve("[W] a -> b ~ (->) a b\n[W] [] a ~ [a]\n[W] (,) a b ~ (a, b)\n[W] String ~ [Char]").succeeded();
}

#[test]
fn declarations_are_haskells_and_get_ghcs_roles() {
    let text = "
        {-# LANGUAGE GADTs #-}
        module M where
        import Data.Kind
        data Record a b c = Record { x, y :: !a, z :: F b }   -- a {- comment
          deriving (Eq, Show)
        type family F a
        data Gadt a b where
          One, Two :: forall b. Show b => { unit :: b } -> Gadt Int b
          deriving Show
        data Some f a = forall x. Eq x => Some (f x) {- a {- nested -} comment -} | a `Pair` Int
        infixr 5 :+:
        data a :+: b = a :+: [b]
        type Fix :: (k -> Type) -> k -> Type
        newtype Fix f a = In (f a)
        data Even a = Nil | Even (Odd a)
        data Odd a = Odd (Even a)
        data Vec :: Type -> Bool -> Type where { None :: Vec a 'False; All :: a -> Vec a 'True }
        class Eq a => C a where
          method :: a
        data Maybe a = Mine
    ";
    let roles = piped(&["roles", "-"], text).succeeded().out;
    let short = roles
        .replace("representational", "R")
        .replace("nominal", "N")
        .replace("phantom", "P")
        .replace("  type role ", "");
    let expected = [
        "stdin",
        "Record R N P",
        "F N",
        "Gadt N N",
        "Some R R",
        "(:+:) R R",
        "Fix R N",
        "Even P",
        "Odd P",
        "Vec R N",
        "C N",
        "Maybe P",
    ];
    assert_eq!(short.lines().collect::<Vec<_>>(), expected);
    solve(&format!("{text}\n[W] a :+: b :+: c ~ a :+: (b :+: c)")).succeeded();
}

#[test]
fn an_invalid_declaration_with_explicit_kinds_proves_nothing() {
    let family = "explicit kinds\ntype family F (a :: Type) :: Type\nnewtype Age = Age Int\n";
    for (text, why) in [
        ("type instance F Int = Int\ntype instance F Int = Bool\nF Int ~ Int", "conflicting instances of `F`"),
        ("type instance F Int = Int\ntype instance F (F Int) = Int\nF Int ~ Int", "equation of `F` is ill-formed"),
        ("newtype N a = N (F a)\ntype role N representational\nhide N\nN Age ~R N Int", "roles of `N` are too"),
    ] {
        let output = solve(&format!("{family}{text}"));
        assert_contains(&output.err, &["warning", why, "stdin:"]);
        assert_eq!(output.code, 1, "{}", output.out);
    }
}

#[test]
fn a_captured_unboxed_tuple_keeps_the_roles_of_its_parts() {
    let text = "explicit kinds\nnewtype Age = Age Int\ndata Solo @(r :: RuntimeRep) (a :: TYPE r) :: TYPE r\n\
        type role Solo representational representational\nSolo @'LiftedRep Age ~R Solo @'LiftedRep Int";
    assert_eq!(solve(text).succeeded().err, "");
}

#[test]
fn a_primitive_needs_a_family_that_fits_its_operation() {
    solve("data T\ntype primitive T add\nT ~ T").refused(&["expected an open family", "stdin:2:"]);
    let family = "type family F (a :: Nat) (b :: Nat) :: Bool\n";
    solve(&format!("{family}type primitive F plus\na ~ a")).refused(&["an operation on literals", "stdin:2:"]);
    solve(&format!("{family}type primitive F add\na ~ a")).refused(&["does not fit its operation", "stdin:1:"]);
}

#[test]
fn a_later_problem_may_take_constraint_for_type() {
    solve("problem first\nInt ~ Int\nproblem second\n[Eq Int] ~ [Eq Int]").succeeded();
}
