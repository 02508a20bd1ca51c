PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test benchmark

demo: .venv/with-core
	@cat corpora/demo.txt
	@printf '\n--- shabdseema segment ---\n'
	@$(BIN)/shabdseema segment corpora/demo.txt
	@printf '\n--- shabdseema correct, on the phones ---\n'
	@tail -n 2 corpora/demo.txt | $(BIN)/shabdseema correct

test: .venv/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

benchmark: .venv/with-bench
	$(BIN)/python benchmarks/measure.py $(or $(DATA),$(error name the data's folder: make benchmark DATA=...))

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter core,$*),,[$*])'
	@touch $@
