# `make demo` and `make test` each set up all they need in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# A strict editable install links each file, so it is redone when the list of files changes.
FILES := $(shell find app indexer models search sample_corpus -type f -not -name '*.pyc' | sort | cksum | cut -d' ' -f1)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --config-settings editable_mode=strict -e

.PHONY: demo test lint bench-setup clean

demo: $(VENV)/base-$(FILES)
	$(BIN)/phrasedex demo

test: lint
	$(BIN)/pytest

lint: $(VENV)/test-$(FILES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p phrasedex

bench-setup: $(VENV)/bench-$(FILES)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/base-$(FILES): pyproject.toml | $(BIN)/python
	$(INSTALL) .
	@rm -f $(VENV)/base-* && touch $@

$(VENV)/%-$(FILES): pyproject.toml | $(BIN)/python
	$(INSTALL) '.[$*]'
	@rm -f $(VENV)/$*-* && touch $@

clean:
	rm -rf $(VENV) build dist *.egg-info
