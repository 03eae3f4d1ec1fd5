(* Runs the proved checker on each problem of a certificate. *)

open! Proved

let rec int_of : positive -> int = function XH -> 1 | XO p -> 2 * int_of p | XI p -> 2 * int_of p + 1
let text (chars : char list) : string = String.of_seq (List.to_seq chars)

(* Raises [Reader.Malformed] or [Reader.Outside] unless the checker accepts. *)
let verify (problem : Reader.t) : unit =
  match check (problem.finish ()) with
  | Done _ -> ()
  | Failed (stage, complaint) ->
    let place =
      match stage with
      | Reading -> "the types"
      | Declaring name -> "the declaration of " ^ problem.spelling name
      | Filling -> "the substitution"
      | Proving step -> Printf.sprintf "step %d" (int_of step)
      | Solving wanted -> Printf.sprintf "Wanted %d" (int_of wanted)
    in
    match complaint with
    | Refused reason -> raise (Reader.Malformed (place ^ ": " ^ text reason))
    | Unsupported reason -> raise (Reader.Outside (place ^ ": " ^ text reason))

(* The verdict and its reason, if [action] fails. *)
let attempt (place : unit -> string) (action : unit -> unit) : string option =
  match action () with
  | () -> None
  | exception Reader.Malformed reason -> Some ("refused: " ^ place () ^ reason)
  | exception Reader.Outside reason -> Some ("unsupported: " ^ place () ^ reason)
  | exception Stack_overflow -> Some ("unsupported: " ^ place () ^ "it is too deep for the stack")

let printable : string -> string = String.map (fun c -> if c < ' ' || c = '\127' then '?' else c)

(* Is each problem accepted? *)
let run (path : string) : bool =
  let input = if path = "-" then stdin else open_in_bin path and count = ref 0 in
  let fail why = raise (Sys_error (Printf.sprintf "%s:%d: %s" path !count why)) in
  let next () = incr count; try Some (String.trim (input_line input)) with End_of_file -> None in
  let last = "end of certificate" and prefix = "problem " in
  let rec lines (problem : Reader.t) (fault : string option) : string option * string option =
    match next () with
    | Some line when line <> last && not (String.starts_with ~prefix line) ->
      let place () = Printf.sprintf "line %d: " !count in
      lines problem (if fault = None then attempt place (fun () -> problem.read line) else fault)
    | after -> (if fault = None then attempt (fun () -> "") (fun () -> verify problem) else fault), after
  in
  let rec problems (so_far : bool) : string option -> bool = function
    | Some "" -> problems so_far (next ())
    | Some line when String.starts_with ~prefix line ->
      let name = String.sub line (String.length prefix) (String.length line - String.length prefix) in
      let fault = if printable name = name then None else Some "refused: its name has a control character" in
      let fault, after = lines (Reader.start ()) fault in
      print_endline (printable (name ^ ": " ^ Option.value fault ~default:"accepted"));
      problems (so_far && fault = None) after
    | Some line when line = last ->
      let rec rest () = match next () with None -> so_far | Some "" -> rest () | _ -> fail "this comes after the end" in
      rest ()
    | Some _ -> fail "expected a problem"
    | None -> fail "the certificate is cut short"
  in
  match next () with
  | Some ("rolesolve certificate 1" | "\xef\xbb\xbfrolesolve certificate 1") -> problems true (next ())
  | Some line when String.starts_with ~prefix:"rolesolve certificate " line -> fail "this checker reads only version 1"
  | _ -> fail "this is no certificate: `rolesolve solve --certificate OUT` writes one"

let () =
  (* Almost all that is allocated lives to the end of its problem. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
  match Sys.argv with
  | [| _; path |] when path <> "--help" && path <> "-h" ->
    (try exit (if run path then 0 else 1) with Sys_error why -> prerr_endline ("error: " ^ why); exit 2)
  | _ -> prerr_endline "usage: checker FILE"; exit 2
