# `make` checks every proof, and that no main theorem rests on an assumption. `make checker` builds the program that
# checks certificates, and `make lint` lints the OCaml around it.

COQC := coqc -q -Q . Rolesolve
SOURCES := $(filter-out Main.v,$(wildcard *.v equality/*.v))
DRIVER := driver/reader.ml driver/main.ml

.PHONY: check lint clean

check: $(SOURCES:.v=.vo)
	$(COQC) Main.v > assumptions.log
	@if grep -v '^Closed under the global context$$' assumptions.log; then echo 'a theorem has assumptions'; exit 1; fi
	@test "$$(wc -l < assumptions.log)" -eq "$$(grep -c '^Print Assumptions' Main.v)"
	@echo "$$(wc -l < assumptions.log) theorems checked, with no assumptions"

checker: equality/Extract.vo $(DRIVER)
	ocamlopt -I driver -inline 100 -w -a -c driver/proved.mli driver/proved.ml
	ocamlopt -I driver driver/proved.cmx $(DRIVER) -o $@

# The warnings left out ask for every constructor to be matched by name, and for interface files.
lint: checker
	ocamlc -I driver -w +a-4-40-41-42-70 -warn-error +a -strict-sequence -c $(DRIVER)
	for file in $(DRIVER); do ocp-indent $$file | diff $$file - || exit 1; done

%.vo: %.v
	$(COQC) $<

.depend: $(SOURCES)
	coqdep -Q . Rolesolve $^ > $@

clean:
	for folder in . equality; do (cd $$folder && rm -f *.vo *.vok *.vos *.glob .*.aux .*.cache); done
	rm -f .depend assumptions.log checker driver/proved.* driver/*.cm? driver/*.o

-include .depend
