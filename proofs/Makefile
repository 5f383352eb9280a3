# `make proofs` at the root runs this. `make Cuts.vo` compiles one file, with what it needs.
PYTHON ?= ../.venv/bin/python
COQFLAGS := -R . Cutfair
VERTICES := 5-14
AGENTS := 4
GOAL := EF1+PO
SOURCES := $(wildcard *.v */*.v)

.PHONY: all compile assumptions list compare test-sizes settle clean
.DELETE_ON_ERROR:

all: assumptions compare test-sizes

assumptions: compile
	$(PYTHON) assumptions.py

list: compile
	$(PYTHON) assumptions.py --write

compare: Computable.vo
	$(PYTHON) compare.py
	$(PYTHON) -m pytest -q test_checks.py

test-sizes: sizes/formulas
	PYTHONPATH=sizes $(PYTHON) -m pytest -q sizes/test_check.py

settle: assumptions sizes/formulas
	$(PYTHON) sizes/check.py -m '$(VERTICES)' -n '$(AGENTS)' -g '$(GOAL)' $(if $(KEEP),--keep '$(KEEP)')

# Compiling Program.v writes extracted.ml.
sizes/formulas: sizes/Program.vo sizes/hints.ml sizes/main.ml
	cd sizes && ocamlfind ocamlopt -w -a extracted.mli extracted.ml hints.ml main.ml -o formulas

compile: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc $(COQFLAGS) -w -notation-overridden,-ambiguous-paths,+local-declaration $<

clean:
	git clean -fqX .

.dependencies: $(SOURCES)
	@coqdep $(COQFLAGS) $(SOURCES) > $@

include .dependencies
