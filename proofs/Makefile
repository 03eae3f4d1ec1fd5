# `make` checks every proof, and that no main theorem rests on an assumption.

COQC := coqc -q -Q . Rolesolve
SOURCES := $(filter-out Main.v,$(wildcard *.v))

.PHONY: check clean

check: $(SOURCES:.v=.vo)
	$(COQC) Main.v > assumptions.log
	@if grep -v '^Closed under the global context$$' assumptions.log; then echo 'a theorem has assumptions'; exit 1; fi
	@test "$$(wc -l < assumptions.log)" -eq "$$(grep -c '^Print Assumptions' Main.v)"
	@echo "$$(wc -l < assumptions.log) theorems checked, with no assumptions"

%.vo: %.v
	$(COQC) $<

.depend: $(SOURCES)
	coqdep -Q . Rolesolve $^ > $@

clean:
	rm -f *.vo *.vok *.vos *.glob .*.aux .*.cache .depend assumptions.log

-include .depend
