//! Shapes on which a careless solver is quadratic. Fuel counts work, so no clock is needed.

#[path = "../../benches/shapes.rs"]
mod generated;

use crate::{piped, solve};
use generated::Shape;

#[test]
fn each_shape_takes_fuel_in_proportion_to_its_size() {
    for shape in Shape::LINEAR {
        let output = piped(&["solve", "-q", "--fuel", "600000", "-"], shape.problem(2500));
        assert_eq!(output.code, 0, "{shape:?}: {}{}", output.out, output.err);
    }
}

#[test]
fn programs_in_types_get_the_right_answer() {
    solve(&Shape::Queens.problem(5)).succeeded();
    solve(&Shape::Lookup.problem(40)).succeeded();
}

#[test]
fn an_indexed_branch_is_still_shadowed_by_an_earlier_one() {
    let branches: String = (0..20).map(|i| format!("  F {i} Int = Bool\n")).collect();
    let family = format!("type family F (n :: Nat) a where\n{branches}  F n a = Char\n");
    let wanteds = ["F 7 a ~ Char", "F n Int ~ Char", "F 7 Int ~ Char", "F 20 a ~ Char", "F n Word ~ Char"];
    let codes = wanteds.map(|wanted| solve(&format!("{family}[W/N] {wanted}")).code);
    assert_eq!(codes, [1, 1, 1, 0, 0]);
}

#[test]
fn an_injective_partner_is_found_after_its_result_changes() {
    let givens = "type family I a = r | r -> a\n[G/N] I a ~ [?u]\n[G/N] I c ~ Bool\n";
    solve(&format!("{givens}[W/N] I ?y ~ Bool\n[W/N] ?u ~ Int\n[W/N] I ?x ~ [Int]")).succeeded();
}
