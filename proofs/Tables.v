(** Generated from the Rust code by `ROLESOLVE_BLESS=1 cargo test proofs`. *)

From Rolesolve Require Export Flavours.

Definition naive : edges :=
  [(GN, GN); (GN, GR); (GN, DN); (GN, DR); (GN, WN); (GN, WR); (GR, GR); (GR, DR); (GR, WR); (DN, DN); (DN, DR); (DR, DR)].

Definition solution1 : edges :=
  [(GN, GN); (GN, DN); (GN, WN); (GR, GR); (GR, DR); (GR, WR); (DN, DN); (DR, DR)].

Definition solution2 : edges :=
  [(GN, GN); (GN, GR); (GN, DN); (GN, WN); (GN, WR); (GR, GR); (GR, WR); (DN, DN)].

Definition solution3 : edges :=
  [(GN, GN); (GN, GR); (GN, DN); (GN, DR); (GN, WN); (GN, WR); (GR, GR); (GR, DR); (GR, WR); (DN, DN); (DR, DR)].

Definition no_derived_rewrite : edges :=
  [(GN, GN); (GN, GR); (GN, DN); (GN, DR); (GN, WN); (GN, WR); (GR, GR); (GR, DR); (GR, WR)].

Definition wanted_rewrite : edges :=
  [(GN, GN); (GN, GR); (GN, WN); (GN, WR); (GR, GR); (GR, WR); (WN, WN); (WR, WR)].

Definition second_repair : edges :=
  [(GN, GN); (GN, GR); (GN, DN); (GN, DR); (GN, WN); (GN, WR); (GR, GR); (GR, WR); (DN, DN); (DN, DR); (DR, DR)].
