# `make proofs` at the root runs this. `make Cuts.vo` compiles one file, with what it needs.
PYTHON ?= ../.venv/bin/python
COQFLAGS := -R . Cutfair
SOURCES := $(wildcard *.v */*.v)

.PHONY: all compile assumptions list compare clean
.DELETE_ON_ERROR:

all: assumptions compare

assumptions: compile
	$(PYTHON) assumptions.py

list: compile
	$(PYTHON) assumptions.py --write

compare: Computable.vo
	$(PYTHON) compare.py
	$(PYTHON) -m pytest -q test_checks.py

compile: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc $(COQFLAGS) -w -notation-overridden,-ambiguous-paths,+local-declaration $<

clean:
	git clean -fqX .

.dependencies: $(SOURCES)
	@coqdep $(COQFLAGS) $(SOURCES) > $@

include .dependencies
