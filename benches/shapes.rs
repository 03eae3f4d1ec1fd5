//! Solvable problems that stress one part of the solver each.

#![allow(dead_code, reason = "each benchmark and test uses a part")]

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Each Wanted waits for the one before, and the first for the last.
    Waiting,
    /// Each Wanted needs one of N Givens about an injective family.
    Injective,
    /// Each Wanted needs one of an injective family's N equations.
    Inverse,
    /// A closed family of N equations, with a Wanted for each.
    Table,
    /// The same, where only both arguments together tell the equations apart.
    Grid,
    /// N Wanteds fall through N equations to the last.
    Default,
    /// N sibling scopes under N Givens.
    Siblings,
    /// One Wanted waits with N variables in it, which are filled one by one.
    Crowded,
    /// N Wanteds about an injective family have the same result.
    Merging,
    /// N Wanteds might match any of N equations, until their variables are filled.
    Undecided,
    /// Each half of N equations overlaps all of the other half, and agrees with it.
    Crossed,
    /// Each of N newtypes is coerced to the next, which wraps it.
    Neighbours,
    /// N variables, all met before, are filled with ever deeper types.
    Layers,
    /// Each Wanted is an instance of one of N quantified Givens.
    Quantified,
    /// Each of N keys is looked up in one list, which takes N² / 2 reductions.
    Lookup,
    /// Counts the ways to place N queens, for N up to 8.
    Queens,
}

const LOOKUP: &str = "type family Find (key :: Nat) (row :: [(Nat, Type)]) :: Type where
  Find key ('(key, value) ': rest) = value
  Find key (other ': rest) = Find key rest\n";

/// A queen threatens its column and, `d` rows on, the columns `d` away.
const QUEENS: &str = "data P = O | I P
type family Sum (a :: P) (b :: P) :: P where\n  Sum 'O b = b\n  Sum ('I a) b = 'I (Sum a b)
type family Unless (a :: P) (b :: P) (safe :: Bool) :: Bool where\n  Unless a a s = 'False\n  Unless a b s = s
type family Safe (c :: P) (d :: P) (board :: [P]) :: Bool where
  Safe c d '[] = 'True
  Safe c d (q ': qs) = Unless c q (Unless (Sum d c) q (Unless (Sum d q) c (Safe c ('I d) qs)))
type family Count (safe :: Bool) (rows :: P) (width :: P) (board :: [P]) :: P where
  Count 'False r w b = 'O\n  Count 'True 'O w b = 'I 'O\n  Count 'True ('I r) w b = Across w r w b
type family Across (c :: P) (rows :: P) (width :: P) (board :: [P]) :: P where
  Across 'O r w b = 'O
  Across ('I c) r w b = Sum (Count (Safe c ('I 'O) b) r w (c ': b)) (Across c r w b)\n";
const SOLUTIONS: [usize; 9] = [1, 1, 0, 0, 2, 10, 4, 40, 92];

impl Shape {
    /// Those that should take time in proportion to their size.
    pub const LINEAR: [Shape; 14] = {
        use Shape::*;
        [
            Waiting, Injective, Inverse, Table, Grid, Default, Siblings, Crowded, Merging, Undecided, Crossed,
            Neighbours, Layers, Quantified,
        ]
    };

    pub fn problem(self, size: usize) -> String {
        let each = |line: &dyn Fn(usize) -> String| (0..size).map(|i| line(i) + "\n").collect::<String>();
        let (side, unary) = (size.isqrt(), |n: usize| format!("{}'O{}", "('I ".repeat(n), ")".repeat(n)));
        let (types, closed) = (each(&|i| format!("data T{i}")), "type family F a where\n");
        match self {
            Shape::Waiting => {
                let wanteds = each(&|i| format!("[W/N] F ?x{i} ~ ?x{}", i + 1));
                format!("type family F a\ntype instance F Bool = Bool\n{wanteds}[W/N] ?x0 ~ Bool")
            }
            Shape::Injective => {
                let (givens, wanteds) =
                    (each(&|i| format!("[G/N] F a{i} ~ r{i}")), each(&|i| format!("[W/N] F ?x{i} ~ r{i}")));
                format!("type family F a = r | r -> a\n{givens}{wanteds}")
            }
            Shape::Inverse => {
                let instances = each(&|i| format!("type instance F T{i} = [T{i}]"));
                let wanteds = each(&|i| format!("[W/N] F ?x{i} ~ [T{i}]"));
                format!("{types}type family F a = r | r -> a\n{instances}{wanteds}")
            }
            Shape::Table => {
                let equation = |i| format!("F T{i} = T{}", (i + 1) % size);
                let wanteds = each(&|i| format!("[W/N] {}", equation(i).replace('=', "~")));
                format!("{types}{closed}{}{wanteds}", each(&|i| format!("  {}", equation(i))))
            }
            Shape::Grid => {
                let call = |i| format!("F (T{}, T{})", i / side, i % side);
                let wanteds = each(&|i| format!("[W/N] {} ~ T{i}", call(i)));
                format!("{types}{closed}{}{wanteds}", each(&|i| format!("  {} = T{i}", call(i))))
            }
            Shape::Default => {
                let (equations, wanteds) =
                    (each(&|i| format!("  F T{i} = Int")), each(&|i| format!("[W/N] F [T{i}] ~ Bool")));
                format!("{types}{closed}{equations}  F a = Bool\n{wanteds}")
            }
            Shape::Siblings => {
                let scopes = each(&|i| format!("implication where\n  [G/N] b{i} ~ Int\n  [W/N] a{i} ~ [Int]"));
                each(&|i| format!("[G/N] a{i} ~ [b{i}]")) + &scopes
            }
            Shape::Crowded => {
                let row: String = (0..size).map(|i| format!("(?x{i}, ")).collect();
                let (waiting, fills) =
                    (format!("F ?z {row}Int{}", ")".repeat(size)), each(&|i| format!("[W/N] ?x{i} ~ Int")));
                format!("type family F a b\ntype instance F Int b = Int\n[W/N] {waiting} ~ Int\n{fills}[W/N] ?z ~ Int")
            }
            Shape::Merging => {
                format!("type family F a = r | r -> a\n[G/N] F a ~ r\n{}", each(&|i| format!("[W/N] F ?x{i} ~ r")))
            }
            Shape::Undecided => {
                let (equations, wanteds) =
                    (each(&|i| format!("  F T{i} = Int")), each(&|i| format!("[W/N] F ?x{i} ~ Int")));
                format!("{types}{closed}{equations}  F a = Bool\n{wanteds}{}", each(&|i| format!("[W/N] ?x{i} ~ T{i}")))
            }
            Shape::Crossed => {
                let equations =
                    each(&|i| if i % 2 == 0 { format!("  F (T{i}, a) = Int") } else { format!("  F (a, T{i}) = Int") });
                format!("{types}{closed}{equations}{}", each(&|i| format!("[W/N] F (T{i}, T{i}) ~ Int")))
            }
            Shape::Neighbours => {
                let floors = each(&|i| format!("newtype T{0} = T{0} T{i}", i + 1));
                format!("data T0\n{floors}{}", each(&|i| format!("[W/R] T{i} ~ T{}", i + 1)))
            }
            Shape::Layers => {
                each(&|i| format!("[W/N] ?z{i} ~ (?x{}, c)", i + 1))
                    + &each(&|i| format!("[W/N] ?x{} ~ (?x{i}, c)", i + 1))
            }
            Shape::Quantified => {
                let givens = each(&|i| format!("[G] forall x. (f{i} x ~R [x])"));
                givens + &each(&|i| format!("[W/R] f{i} Int ~ [Int]"))
            }
            Shape::Lookup => {
                let row = (0..size).map(|i| format!("'({i}, T{i})")).collect::<Vec<_>>().join(", ");
                format!("{types}{LOOKUP}type Row = '[ {row}]\n{}", each(&|i| format!("[W/N] Find {i} Row ~ T{i}")))
            }
            Shape::Queens => {
                format!("{QUEENS}[W/N] Count 'True {0} {0} '[] ~ {1}", unary(size), unary(SOLUTIONS[size]))
            }
        }
    }
}
