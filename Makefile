# `make demo` and `make test` each set up all they need in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# A strict editable install links each file, so it is redone when the list of files changes.
FILES := $(shell find app base indexer models search sample_corpus -type f -not -name '*.pyc' | sort | cksum | cut -d' ' -f1)
QUIETLY := --quiet --disable-pip-version-check
INSTALL := $(BIN)/python -m pip install $(QUIETLY) --config-settings editable_mode=strict -e

.PHONY: demo test test-libraries test-versions lint bench-setup models clean

demo: $(VENV)/base-$(FILES)
	$(BIN)/phrasedex demo

test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: $(VENV)/test-$(FILES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p phrasedex

# Builds indexes under one release of each library that makes words, and searches them under another.
# Installing the old releases can stall on Python 3.13, so use an earlier PYTHON.
LIBRARIES := $(VENV)/libraries
test-libraries: $(VENV)/test-$(FILES)
	$(BIN)/python -m pip install $(QUIETLY) --no-deps --upgrade --target $(LIBRARIES)/old PyStemmer==3.0.0 opencc==1.1.9
	$(BIN)/python -m pip install $(QUIETLY) --no-deps --upgrade --target $(LIBRARIES)/new PyStemmer==3.1.0 opencc==1.4.2
	PHRASEDEX_LIBRARIES=$(abspath $(LIBRARIES)) $(BIN)/pytest tests/indexer/test_drift.py

# The lowest versions that pyproject.toml allows on the oldest Python, then the latest on the newest.
OLDEST ?= python3.10
NEWEST ?= python3.13
TESTS ?= tests
test-versions:
	$(OLDEST) -m venv --clear $(VENV)/oldest
	grep -oE '[A-Za-z0-9_.-]+>=[0-9.]+' pyproject.toml | grep -v setuptools | sed 's/>=/==/' > $(VENV)/lowest.txt
	$(VENV)/oldest/bin/python -m pip install $(QUIETLY) --constraint $(VENV)/lowest.txt '.[test]'
	$(VENV)/oldest/bin/pytest $(TESTS)
	$(NEWEST) -m venv --clear $(VENV)/newest
	$(VENV)/newest/bin/python -m pip install $(QUIETLY) '.[test]'
	$(VENV)/newest/bin/pytest $(TESTS)

bench-setup: $(VENV)/bench-$(FILES)

# Retrains the shipped models from the public data in DATA. Each line uses the models above it.
TRAIN := $(BIN)/phrasedex train
WEIGHTS := models/weights
EWT := $(DATA)/language/ewt/en_ewt-ud-train.conllu.gz
EVERYDAY := build/everyday.conllu
CRAFT := $(DATA)/language/craft/train.trees.gz
MASC := $(DATA)/language/masc/tagged.txt.gz
WORDNET := $(DATA)/language/wordnet-nouns.txt
CHINESE := $(DATA)/language/zh-gsdsimp/zh_gsdsimp-ud-dev.conllu.gz $(DATA)/language/zh-pud/zh_pud-ud-test.conllu.gz
models: $(VENV)/base-$(FILES)
	$(TRAIN) boundary $(CHINESE) -o $(WEIGHTS)/boundary.model
	$(BIN)/python benchmarks/heldback.py $(DATA) $(EVERYDAY)
	$(TRAIN) tagger $(EVERYDAY) $(CRAFT) $(MASC) --text $(DATA)/text -o $(WEIGHTS)/tagger.model
	$(TRAIN) chunker $(EVERYDAY) $(CRAFT) -o $(WEIGHTS)/chunker.model
	$(TRAIN) evidence $(EVERYDAY) $(CRAFT) --text $(DATA)/text --terms $(WORDNET) --entries 400000 -o $(WEIGHTS)/evidence.model
	$(TRAIN) zhai $(DATA)/text -o $(WEIGHTS)/zhai.model
	$(TRAIN) conditional $(DATA)/text -o $(WEIGHTS)/conditional.model
	$(TRAIN) backoff $(DATA)/text -o $(WEIGHTS)/backoff.model
	$(TRAIN) markov $(DATA)/text --tagged $(EWT) --tagged $(CRAFT) --tagged $(MASC) -o $(WEIGHTS)/markov.model
	$(TRAIN) automaton $(EWT) -o $(WEIGHTS)/automaton.model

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
