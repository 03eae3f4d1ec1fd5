(** Writes the checker as OCaml. Numbers stay Coq's own, so none can overflow. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlString.
From Rolesolve.equality Require Import Checker.

Extraction "driver/proved.ml" check preamble.
