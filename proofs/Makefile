# `make proofs` at the root runs this. `make Cuts.vo` compiles one file, with what it needs.
PYTHON ?= ../.venv/bin/python
COQFLAGS := -R . Cutfair
SOURCES := $(wildcard *.v */*.v)

.PHONY: all compile clean
.DELETE_ON_ERROR:

all: compile

compile: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc $(COQFLAGS) -w -notation-overridden,-ambiguous-paths $<

clean:
	git clean -fqX .

.dependencies: $(SOURCES)
	@coqdep $(COQFLAGS) $(SOURCES) > $@

include .dependencies
