(* Reads the text of one problem into the record that the proved checker takes. docs/certificates.md has the format.
   This is trusted to keep the problem as it is stated. A fault in reading the proof could only cause a refusal. *)

open! Proved

exception Malformed of string
exception Outside of string

let malformed format = Printf.ksprintf (fun reason -> raise (Malformed reason)) format

type term = Word of string | Group of term list

let is_plain (c : char) : bool = ' ' < c && c <= '~' && c <> '(' && c <> ')'

let terms (line : string) : term list =
  let rec ending i = if i < String.length line && is_plain line.[i] then ending (i + 1) else i in
  let rec scan i found around =
    match (if i < String.length line then Some line.[i] else None), around with
    | None, [] -> List.rev found
    (* Nothing may be invisible, or a person could read another problem than this does. *)
    | Some c, _ when c < ' ' || c > '~' -> malformed "this has a character that is not printable ASCII"
    | Some ' ', _ -> scan (i + 1) found around
    | Some '(', _ -> scan (i + 1) [] (found :: around)
    | Some ')', outer :: around -> scan (i + 1) (Group (List.rev found) :: outer) around
    | (None | Some ')'), _ -> malformed "the brackets do not match"
    | Some _, _ -> let stop = ending i in scan stop (Word (String.sub line i (stop - i)) :: found) around
  in
  scan 0 [] []

let rec positive (n : int) : positive =
  if n = 1 then XH else if n land 1 = 1 then XI (positive (n / 2)) else XO (positive (n / 2))
let natural (n : int) : n = if n = 0 then N0 else Npos (positive n)
let is_number (word : string) : bool = word <> "" && String.for_all (fun c -> '0' <= c && c <= '9') word

let count ?(least = 0) (word : string) : int =
  if is_number word && String.length word < 10 && int_of_string word >= least then int_of_string word
  else malformed "expected a number from %d, not %s" least word

let position : term -> positive = function Word n -> positive (count ~least:1 n) | _ -> malformed "expected a number"

let unary : string -> nat =
  let all = Array.make 10_001 O in
  for n = 1 to 10_000 do all.(n) <- S all.(n - 1) done;
  fun word -> if count word > 10_000 then raise (Outside "a type has over 10,000 arguments") else all.(count word)

let number (word : string) : con =
  if String.length word > 10_000 then raise (Outside "a number has over 10,000 digits");
  Number (String.fold_left (fun n c -> N.add (N.mul (natural 10) n) (natural (Char.code c - 48))) N0 word)

(* Between the quotes, \32; is the character with that code. *)
let codes (word : string) (start : int) : n list =
  let rec scan i found =
    match (if i < String.length word then word.[i] else ' ') with
    | '"' when i + 1 = String.length word -> List.rev found
    | '\\' when String.contains_from word i ';' ->
      let stop = String.index_from word i ';' in
      scan (stop + 1) (natural (count (String.sub word (i + 1) (stop - i - 1))) :: found)
    | ('!' | '#' .. '[' | ']' .. '~') as c -> scan (i + 1) (natural (Char.code c) :: found)
    | _ -> malformed "%s is no literal" word
  in
  if String.length word > 100_000 then raise (Outside "a text is over 100,000 bytes") else scan start []

let role : term -> role = function
  | Word "nominal" -> Nominal
  | Word "representational" -> Representational
  | Word "phantom" -> Phantom
  | _ -> malformed "expected a role"

type meaning = Is_constant of positive | Is_variable of positive | Is_type

(* An implication's number, and that of the last one inside it so far. *)
type block = { opening : int; mutable closing : int }

type t = { read : string -> unit; finish : unit -> certificate; spelling : positive -> string }

let start () : t =
  let nodes = ref [] and positions = Hashtbl.create 64 and names = Hashtbl.create 64 in
  let constants = ref [] and definitions = Hashtbl.create 64 and variables = ref [] and variable_count = ref 0 in
  let givens = ref [] and wanteds = ref [] and fills = Hashtbl.create 8 and steps = ref [] and step_count = ref 0 in
  let blocks = ref [ { opening = 0; closing = 0 } ] and kind_role = ref Nominal and casts = ref false in
  let proofs = ref None in
  let push list item = list := item :: !list in
  let make (node : node) : positive =
    (* The hash reads all of a string, but only the start of a literal's list. *)
    let key = (match node with NCon c -> Marshal.to_string c [ No_sharing ] | _ -> ""), node in
    if not (Hashtbl.mem positions key) then begin
      push nodes node;
      Hashtbl.add positions key (positive (Hashtbl.length positions + 1))
    end;
    Hashtbl.find positions key
  in
  let literal (word : string) : node option =
    if is_number word then Some (NCon (number word))
    else if word.[0] = '"' then Some (NCon (Text (codes word 1)))
    else if String.starts_with ~prefix:"#\"" word then Some (NCon (Character (codes word 2)))
    else if word.[0] = '@' then Some (NBound (position (Word (String.sub word 1 (String.length word - 1)))))
    else None
  in
  let define (word : string) (meaning : meaning) (ty : positive) : unit =
    if Hashtbl.mem names word || literal word <> None || word = "forall" || word = "::"
    then malformed "%s has a meaning already" word;
    Hashtbl.add names word (meaning, ty)
  in
  let name_constant (word : string) (n : int) : unit =
    define word (Is_constant (positive n)) (make (NCon (Named (positive n))))
  in
  List.iter (fun node -> ignore (make node)) preamble;
  List.iteri (fun i word -> name_constant word (i + 1)) [ "TYPE"; "LiftedRep"; "FUN"; "=>"; "Constraint" ];
  List.iter (fun (word, n) -> define word Is_type (positive n)) [ "Type", 3; "->", 6 ];
  (* Declarations can mention each other, so a new name is a constant's. *)
  let find (word : string) : meaning * positive =
    if not (Hashtbl.mem names word) then name_constant word (Hashtbl.length names + 2);
    Hashtbl.find names word
  in
  let constant word = match find word with Is_constant c, _ -> c | _ -> malformed "%s is no constant" word in
  let variable word = match find word with Is_variable x, _ -> x | _ -> malformed "%s is no variable" word in
  let rec ty : term -> positive = function
    | Word word -> (match literal word with Some node -> make node | None -> snd (find word))
    | Group [ Word "forall"; kind; body ] -> let kind = ty kind in make (NAll (kind, ty body))
    | Group [ Word "::"; Word x; kind ] -> make (NVar (variable x, ty kind))
    | Group (f :: arguments) -> List.fold_left (fun f x -> make (NApp (f, ty x))) (ty f) arguments
    | Group [] -> malformed "expected a type"
  in
  let rec equalities : term list -> positive equality list = function
    | s :: Word (("~N" | "~R") as relation) :: t :: rest ->
      let first = { relation = (if relation = "~N" then Nominal else Representational); this = ty s; that = ty t } in
      first :: (match rest with [] -> [] | Word "if" :: rest -> equalities rest | _ -> malformed "expected if")
    | _ -> malformed "expected an equality"
  in
  let operation : term -> operation = function
    | Word "add" -> Add | Word "subtract" -> Subtract | Word "multiply" -> Multiply | Word "power" -> Power
    | Word "divide" -> Divide | Word "remainder" -> Remainder | Word "log2" -> Log2 | Word "append" -> Append
    | Word "compare" -> Compare
    | _ -> malformed "expected an operation"
  in
  (* An equation holds for all of its variables, so none may be rigid or flexible. *)
  let has_scoped = ref false in
  let ensure_unscoped () : unit = if !has_scoped then malformed "a declaration comes after a variable of a scope" in
  let declare (name : positive) (sort_of : sort) (kind : term) (rest : term list) : unit =
    ensure_unscoped ();
    if Hashtbl.mem definitions name then malformed "this is declared twice";
    let by_kind, rest = match rest with Word "by-kind" :: rest -> true, rest | _ -> false, rest in
    push constants (name, { sort_of; roles_of = List.map role rest; by_kind });
    Hashtbl.add definitions name { kind = ty kind; equations = []; constructors = []; orders = [] }
  in
  (* What is said of a constant follows its declaration. *)
  let extend change : unit =
    ensure_unscoped ();
    match !constants with
    | (name, _) :: _ -> Hashtbl.replace definitions name (change (Hashtbl.find definitions name))
    | [] -> malformed "no declaration comes before this"
  in
  let equation l r hidden =
    extend (fun d -> { d with equations = { lhs = ty l; rhs = ty r; hidden } :: d.equations })
  in
  let bind (word : string) (kind : term) (sort : scope -> variable) : unit =
    let kind = ty kind and x = positive (incr variable_count; !variable_count) in
    define word (Is_variable x) (make (NVar (x, kind)));
    push variables (x, sort, List.hd !blocks)
  in
  let value = function Group [ Word x; t ] -> variable x, ty t | _ -> malformed "expected a variable and its value" in
  let step : term list -> step = function
    | [ Word "refl"; t ] -> SRefl (ty t)
    | [ Word "sym"; c ] -> SSym (position c)
    | [ Word "trans"; c; d ] -> STrans (position c, position d)
    | [ Word "phantom"; s; t ] -> SPhantom (ty s, ty t)
    | [ Word "app"; c; d ] -> SApp (position c, position d)
    | [ Word "forall"; Word x; s; t; c; d ] -> SForall (variable x, ty s, ty t, position c, position d)
    | [ Word "left"; c ] -> SLeft (position c)
    | [ Word "right"; c ] -> SRight (position c)
    | Word "axiom" :: Word name :: n :: Word "eta" :: Word dropped :: values ->
      SAxiom (constant name, position n, unary dropped, List.map value values)
    | Word "axiom" :: Word name :: n :: values -> SAxiom (constant name, position n, O, List.map value values)
    | [ Word "compute"; call ] -> SCompute (ty call)
    | Word "given" :: g :: rest ->
      let values, premises = List.partition (function Group _ -> true | Word _ -> false) rest in
      SGiven (position g, List.map value values, List.map position premises)
    | [ Word "kinds"; g ] -> SKind (position g)
    | _ -> malformed "expected a step"
  in
  let statement : term list -> unit = function
    | [ Word "kind-role"; (Word ("nominal" | "representational") as r) ] when !constants = [] -> kind_role := role r
    | Word "data" :: Word c :: Word "::" :: kind :: rest -> declare (constant c) Data kind rest
    | Word "abstract" :: Word c :: Word "::" :: kind :: rest -> declare (constant c) Abstract kind rest
    | Word "newtype" :: Word c :: Word "::" :: kind :: rest -> declare (constant c) Newtype kind rest
    | Word "open" :: Word c :: Word n :: Word "::" :: kind :: rest -> declare (constant c) (Open (unary n)) kind rest
    | Word "closed" :: Word c :: Word n :: Word "::" :: kind :: rest ->
      declare (constant c) (Closed (unary n)) kind rest
    | Word "primitive" :: Word c :: Word n :: op :: Word "::" :: kind :: rest ->
      declare (constant c) (Primitive (unary n, operation op)) kind rest
    | [ Word "numbers"; Word "::"; kind ] -> declare (positive 6) Data kind []
    | [ Word "texts"; Word "::"; kind ] -> declare (positive 7) Data kind []
    | [ Word "characters"; Word "::"; kind ] -> declare (positive 8) Data kind []
    | [ Word "equation"; l; Word "="; r ] -> equation l r false
    | [ Word "hidden"; l; Word "="; r ] when (match !constants with (_, c) :: _ -> c.sort_of = Newtype | [] -> false) ->
      equation l r true
    | Word "constructor" :: t :: Word "of" :: fields ->
      extend (fun d -> { d with constructors = { result = ty t; fields = List.map ty fields } :: d.constructors })
    | [ Word "orders"; lt; eq; gt ] -> extend (fun d -> { d with orders = List.map ty [ lt; eq; gt ] })
    | [ Word "rigid"; Word x; Word "::"; kind ] -> has_scoped := true; bind x kind (fun scope -> Rigid scope)
    | [ Word "flexible"; Word x; Word "::"; kind ] -> has_scoped := true; bind x kind (fun scope -> Flexible scope)
    | [ Word "quantified"; Word x; Word "::"; kind ] -> bind x kind (fun _ -> Quantified)
    | [ Word "implication" ] -> let n = (List.hd !blocks).closing + 1 in push blocks { opening = n; closing = n }
    | [ Word "end" ] ->
      (match !blocks with
       | inner :: outer :: rest -> outer.closing <- inner.closing; blocks := outer :: rest
       | _ -> malformed "no implication is open")
    | Word "given" :: rest -> push givens (List.hd !blocks, equalities rest)
    | Word "wanted" :: ([ _; _; _ ] as e) -> push wanteds (natural (List.hd !blocks).opening, List.hd (equalities e))
    | Word "derived" :: ([ _; _; _ ] as e) -> ignore (equalities e)
    | _ -> malformed "this is no line of a certificate"
  in
  let read : term list -> unit = function
    | [] -> ()
    | _ when !proofs <> None -> malformed "this comes after qed"
    | Word n :: Word "=" :: rest when n = string_of_int (!step_count + 1) -> incr step_count; push steps (step rest)
    | [ Word "let"; Word word; Word "="; t ] -> define word Is_type (ty t)
    | [ Word "local"; Word x; Word "::"; kind ] -> has_scoped := true; bind x kind (fun _ -> Local)
    | [ Word "fill"; Word x; Word "="; t ] ->
      if Hashtbl.mem fills (variable x) then malformed "%s is filled twice" x else Hashtbl.add fills (variable x) (ty t)
    | Word "qed" :: cs -> proofs := Some (List.rev (List.rev_map position cs))
    | [ Word "casts" ] -> casts := true
    | Word "unsupported" :: reason ->
      raise (Outside (String.concat " " (List.filter_map (function Word word -> Some word | Group _ -> None) reason)))
    | line when !step_count = 0 && Hashtbl.length fills = 0 -> statement line
    | _ -> malformed "this is no line of a proof"
  in
  let finish () : certificate =
    let the_proofs = match !proofs with Some cs -> cs | None -> malformed "there is no qed" in
    if List.length !blocks > 1 then malformed "an implication is still open";
    let scope block = { first = natural block.opening; last = natural block.closing } in
    let in_order d = { d with equations = List.rev d.equations } in
    let given (block, es) = { home = scope block; conclusion = List.hd es; premises = List.tl es } in
    { the_kind_role = !kind_role; the_types = List.rev !nodes; the_constants = !constants;
      the_definitions = List.rev_map (fun (name, _) -> name, in_order (Hashtbl.find definitions name)) !constants;
      the_variables = List.rev_map (fun (x, sort, block) -> x, sort (scope block)) !variables;
      the_givens = List.rev_map given !givens; the_wanteds = List.rev !wanteds;
      the_substitution = List.of_seq (Hashtbl.to_seq fills); the_steps = List.rev !steps;
      the_proofs; lacks_casts = !casts }
  in
  let spelling name = Hashtbl.fold (fun word (is, _) other -> if is = Is_constant name then word else other) names in
  { read = (fun line -> read (terms line)); finish; spelling = (fun name -> spelling name "a literal") }
