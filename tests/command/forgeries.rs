//! Certificates of false claims, which the proved checker must refuse. Each has an honest twin that it accepts, so
//! the refusal is for the difference between them.

use super::certificates::checker;

const PRELUDE: &str = "data TYPE :: (-> RuntimeRep Type)
data LiftedRep :: RuntimeRep
data RuntimeRep :: Type
data FUN :: (forall RuntimeRep (forall RuntimeRep (-> (TYPE @2) (-> (TYPE @1) Type))))
data => :: (-> Constraint (-> Type Type))
data Constraint :: Type
data Int :: Type
data Char :: Type
data Bool :: Type
data True :: Bool
data Maybe :: (-> Type Type) representational
data Set :: (-> Type Type) nominal
data Box :: (-> Bool Type)
quantified a :: Type
quantified b :: Type
newtype Age :: Type
  equation Age = Int
";

/// Its lines end in `;`. `[honest|forged]` marks where the twins differ.
#[track_caller]
fn is_caught(twins: &str, complaint: &str) {
    let problem = |name: &str, choice: usize| {
        let parts = twins.split(['[', ']']).enumerate();
        let body: String = parts.map(|(i, part)| part.split('|').nth(choice * (i % 2)).unwrap()).collect();
        let (role, body) =
            body.split_once(';').filter(|(first, _)| first.starts_with("kind-role")).unwrap_or(("", &body));
        format!("problem {name}\n{role}\n{PRELUDE}{}\n", body.replace(';', "\n"))
    };
    let output = checker(&format!(
        "rolesolve certificate 1\n{}{}end of certificate",
        problem("honest", 0),
        problem("forged", 1)
    ));
    let lines = Vec::from_iter(output.out.lines());
    assert_eq!((output.code, lines[0]), (1, "honest: accepted"), "{twins}");
    assert!(lines[1].starts_with("forged: refused: ") && lines[1].contains(complaint), "{}\n{twins}", lines[1]);
}

/// Each of these is a way in which the kernel once accepted something false.
#[test]
#[ignore = "needs proofs/checker"]
fn the_known_false_proofs_are_refused() {
    // A quantified Given at an unsaturated family.
    is_caught(
        "[data H|open H 2] :: (-> Type (-> Type Type)); rigid v :: (-> Type Type); quantified f :: (-> Type (-> Type Type));
         given (f a) ~N v if (f a Int) ~N (v Int); given (H Char Int) ~N (v Int); wanted (H Char Bool) ~N (v Bool);
         1 = given 2; 2 = given 1 (f H) (a Char) 1; 3 = refl Bool; 4 = app 2 3; qed 4",
        "step 2: a family lacks arguments",
    );
    // An erased cast changes which equation matches on a kind.
    let by_kind = "newtype Flag :: Type; equation Flag = Bool; quantified f :: (-> Flag Type); quantified x :: Flag;
        quantified g :: (-> Bool Type); quantified y :: Bool;
        open Kd 1 :: (-> Type Type) by-kind; equation (Kd (f x)) = Int; equation (Kd (g y)) = Char;";
    is_caught(
        &format!(
            "{by_kind} wanted (Kd (Box True)) ~N [Char|Int]; 1 = axiom Kd [2 (g Box) (y True)|1 (f Box) (x True)]; qed 1"
        ),
        "step 1: it is ill-kinded",
    );
    is_caught(
        &format!("kind-role [nominal|representational]; {by_kind} 1 = axiom Kd 2 (g Box) (y True); qed"),
        "step 1: it matches on a kind",
    );
    is_caught(&format!("{} qed", by_kind.replace("by-kind", "[by-kind|]")), "Kd: two equations overlap");
    // The occurs check misses a variable's kind. A certificate has no way to write the endless kind.
    is_caught(
        "data P :: (forall Type (-> @1 Type)); flexible ?k :: Type; flexible ?x :: ?k; wanted ?k ~N [Int|(P ?k ?x)];
         fill ?k = [Int|(P ?k ?x)]; 1 = refl [Int|(P ?k ?x)]; qed 1",
        "Wanted 1: a premise proves something else",
    );
    // Equations that differ only in `Type` and `Constraint`.
    is_caught(
        "closed F 1 :: (-> Type Type); equation (F Constraint) = [Constraint|Type]; equation (F a) = a; rigid r :: Type;
         wanted (F r) ~N r; 1 = axiom F 2 (a r); qed 1",
        "step 1: a call is not apart",
    );
    // Eta reduction drops a variable that is in a kind.
    is_caught(
        "quantified f :: (-> [b|a] Type); quantified x :: [b|a];
         newtype D :: (-> Type (-> Type Type)) by-kind; equation (D (f x) a) = (Maybe a);
         wanted (D (Box True)) ~R Maybe; 1 = axiom D 1 eta 1 ([b|a] Bool) (f Box) (x True); qed 1",
        "step 1: the equation cannot lose",
    );
    // Eta reduction leaves sides of different kinds: after a kind argument, and after `=>`.
    is_caught(
        "data T :: [(-> Type Type)|(forall Type Type)]; newtype N :: (-> Type Type); equation (N a) = (T a);
         wanted N ~R T; 1 = axiom N 1 eta 1; qed 1",
        "step 1: it is ill-kinded",
    );
    is_caught(
        "data C :: Constraint; quantified c :: Constraint; newtype D :: (-> Constraint Constraint); equation (D c) = (=> C c);
         1 = axiom D 1 [(c C)|eta 1]; qed",
        "step 1: it is ill-kinded",
    );
    // Two polytypes are apart, though the calls in them make them equal.
    is_caught(
        "open K 1 :: (-> Type Type); equation (K a) = Int;
         closed Same 2 :: (-> Type (-> Type Type)); equation (Same a a) = Int; equation (Same a b) = Bool;
         1 = axiom Same 2 (a (forall Type (K @1))) (b [Int|(forall Type (K Int))]); qed",
        "step 1: a call is not apart",
    );
    // A `forall` has the kind `Type`, whatever its body has.
    is_caught(
        "data IntRep :: RuntimeRep; data U :: (TYPE [LiftedRep|IntRep]); 1 = refl (Maybe (forall Type U)); qed",
        "step 1: it is ill-kinded",
    );
}

#[test]
#[ignore = "needs proofs/checker"]
fn each_side_condition_is_checked() {
    let ages = "1 = axiom Age 1;";
    for (twins, complaint) in [
        (format!("wanted Age ~R [Int|Bool]; {ages} qed 1"), "proves something else"),
        (format!("wanted Age [~R|~N] Int; {ages} qed 1"), "too weak a role"),
        (format!("wanted Age ~R Int; [|wanted Int ~N Char]; {ages} qed 1"), "each Wanted needs one proof"),
        (format!("{ages} qed; [|wanted Int ~N Char]"), "comes after qed"),
        (format!("{ages} [qed|]"), "there is no qed"),
        (format!("{ages} 2 = refl [Maybe|Set]; 3 = app 2 1; qed"), "too weak a role"),
        (format!("{ages} 2 = refl [Int|Char]; 3 = trans 1 2; qed"), "do not meet"),
        (format!("{ages} 2 = sym [1|2]; qed"), "does not come before"),
    ] {
        is_caught(&twins, complaint);
    }
    for (twins, complaint) in [
        ("newtype N :: Type; [equation|hidden] N = Int; 1 = axiom N 1; qed", "hidden"),
        ("newtype N :: (-> Type Type) [nominal|representational]; equation (N a) = (Set a); qed", "too permissive"),
        ("data T :: (-> Type Type) [representational|phantom]; constructor (T a) of a; qed", "too permissive"),
        ("data T :: (-> Type Type) representational; constructor (T [a|Int]) of; qed", "too permissive"),
        ("data T :: (forall Type Type) [nominal|phantom]; qed", "too permissive"),
        ("open F 1 :: (-> Type Type); equation (F a) = Int; equation (F Char) = [Int|Char]; qed", "overlap"),
        ("open F 1 :: (-> Type Type); equation (F a) = [a|b]; qed", "does not determine"),
        ("open F 1 :: (-> Type Type); equation (F ([Set|F] a)) = a; qed", "a pattern has a family"),
        ("open F 0 :: Type; equation [F|Int] = Char; qed", "about another type"),
        ("[newtype|data] T :: Type; equation T = Char; qed", "wrong shape"),
        (
            "[data|newtype] T :: (-> Type Type); given (T Int) ~R (T Char); 1 = given 1; 2 = right 1; qed",
            "not injective",
        ),
        (
            "[data|abstract] T :: (-> Type Type); given (T Int) ~R (T Char); 1 = given 1; 2 = right 1; qed",
            "not injective",
        ),
        (
            "[data F|open F 1] :: (-> Type Type); given (F Int) ~N (F Char); 1 = given 1; 2 = right 1; qed",
            "not injective",
        ),
        ("implication; given Int ~N Char; [|end]; wanted Int ~N Char; [end|]; 1 = given 1; qed 1", "out of scope"),
        ("[flexible|rigid] x :: Type; fill x = Int; qed", "not flexible"),
        ("flexible x :: Type; fill x = [Int|(forall Type @1)]; qed", "polytype"),
        ("[implication|]; flexible x :: Type; [|implication]; rigid r :: Type; end; fill x = r; qed", "out of scope"),
        ("flexible x :: Type; wanted x ~N x; fill x = [Int|Maybe]; 1 = refl [Int|Maybe]; qed 1", "ill-kinded"),
        ("rigid r :: Type; given r ~N Int; 1 = given 1 [|(r Char)]; qed", "not quantified"),
        (
            "given a ~N Int if (Set a) ~N Int; given (Set Char) ~N Int; 1 = given 2; 2 = given 1 (a Char) [1|]; qed",
            "premises",
        ),
        (
            "rigid r :: Type; given [Char|r] ~N Int; 1 = refl Type; 2 = given 1; local x :: Type;
             3 = forall [x|r] (forall Type [Char|@1]) (forall Type Int) 1 2; qed",
            "not fresh",
        ),
        (
            "closed Same 2 :: (-> Type (-> Type Type)); equation (Same a a) = Int; equation (Same a b) = Bool;
             rigid r :: Type; 1 = axiom Same 2 (a [Int|r]) (b (Maybe r)); qed",
            "not apart",
        ),
        (
            "data Nat :: Type; numbers :: Nat; primitive + 2 add :: (-> Nat (-> Nat Nat));
             wanted (+ 2 2) ~N [4|5]; 1 = compute (+ 2 2); qed 1",
            "proves something else",
        ),
        ("let [Word|Bool\u{200b}] = Int; qed", "not printable"),
        ("data [X|X\rwanted] :: Type; qed", "not printable"),
        ("wanted Int ~N Char; [given Int ~N Char|]; 1 = given 1; [|given Int ~N Char]; qed 1", "no line of a proof"),
        ("flexible x :: Type; fill x = Int; [|fill x = Char]; qed", "filled twice"),
        ("open F 0 :: Type; [equation|hidden] F = Int; qed", "no line of a certificate"),
        ("let [Word|Char] = Int; qed", "has a meaning already"),
        ("data [Word|Int] :: Type; qed", "declared twice"),
    ] {
        is_caught(twins, complaint);
    }
}

/// Consistency needs a hypothesis. These families are valid, never stop, and prove `Int ~N Char`.
#[test]
#[ignore = "needs proofs/checker"]
fn families_without_a_solution_prove_anything() {
    let output = checker(include_str!("../data/certificates/no-solution.cert")).succeeded();
    assert_eq!(output.out, "no-solution: accepted\n");
}
