PYTHON ?= python3
BIN := .venv/bin

.PHONY: bytecode demo test test-slow lint docs bench

demo: .venv/.installed
	@$(BIN)/fairwire demo

test: bytecode
	$(BIN)/pytest -q -n 3 -m "not slow"

test-slow: bytecode
	$(BIN)/pytest -q -n 2 -m slow --timeout 600

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin
	$(BIN)/lint-imports

bench: bytecode
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[bench]'
	$(BIN)/python -m benchmarks $(ONLY)

docs: .venv/.installed-dev
	$(BIN)/python docs/generate.py
	$(BIN)/python -m docs.picture

# As an installed package has. Where Python may not write any, each process would compile afresh.
bytecode: .venv/.installed-dev
	@$(BIN)/python -m compileall -q fairwire

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	  "Fairwire needs Python 3.11 or newer: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/.installed
