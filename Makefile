PYTHON ?= python3
BIN := .venv/bin

# Many tests start Python, which is slow without its bytecode cache.
unexport PYTHONDONTWRITEBYTECODE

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
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist loadfile

benchmark: .venv/with-bench
	$(BIN)/python benchmarks/measure.py $(or $(DATA),$(error name the data's folder: make benchmark DATA=...))

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter core,$*),,[$*])'
	@touch $@
