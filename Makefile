PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test test-slow

run: $(VENV)/installed
	$(BIN)/qga-search --demo "scientist graduate from university USA"
	$(BIN)/qga-serve --demo

test: $(VENV)/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

test-slow: $(VENV)/installed-slow
	$(BIN)/mypy --package training
	$(BIN)/pytest -m slow

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/installed-test: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[test,endpoint,benchmarks]'
	touch $@

$(VENV)/installed-slow: $(VENV)/installed-test
	$(BIN)/pip install --quiet --editable '.[spark,train]'
	touch $@
