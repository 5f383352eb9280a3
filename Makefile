# Each target sets up what it needs in .venv. `make search ARGS="-m 9 -n 3"` passes options on.
PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml $(wildcard native/*)

.PHONY: search install test lint proofs proofs-sizes sanitize arm64 rehearse clean

search: install
	@$(BIN)/cutfair search $(ARGS)

install: .venv/installed

test: .venv/installed-test
	$(BIN)/pytest -q --numprocesses auto --dist worksteal $(ARGS)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror native/*.cpp native/*.hpp tests/arm64/*.cpp

proofs: .venv/installed-test
	$(MAKE) -C proofs --jobs 2

# `make proofs-sizes VERTICES=5-14 AGENTS=4 GOAL=EF1+PO KEEP=folder`: see docs/formal.md.
proofs-sizes: install
	$(MAKE) -C proofs --jobs 2 settle $(if $(KEEP),KEEP='$(abspath $(KEEP))')

sanitize: .venv/installed-test
	sh .ci/sanitize

arm64:
	.ci/arm64

rehearse: install
	rm -rf build/rehearsal && mkdir -p build/rehearsal
	PATH="$(CURDIR)/$(BIN):$$PATH" sh benchmarks/publish.sh --quick build/rehearsal
	$(BIN)/cutfair catalog audit build/rehearsal/published

clean:
	rm -rf .venv build

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: $(SOURCES) | $(BIN)/pip
	@echo "Installing cutfair and compiling its core, which takes about a minute." >&2
	@$(BIN)/pip install --quiet --editable .
	@touch $@

# Naming the extra's packages, not `.[extra]`, keeps pip from compiling the core again.
.venv/installed-%: .venv/installed
	$(BIN)/python -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
		print(*project["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(BIN)/pip install --quiet --requirement $@.txt
	@touch $@
