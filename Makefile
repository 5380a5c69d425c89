PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench faults readme clean

run: .venv/core
	$(BIN)/acterm solve tianjin
	$(BIN)/acterm sweep tianjin --agv 3..16

test: .venv/dev
	$(BIN)/python -m tests.compile_first
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

bench: .venv/core
	$(BIN)/python -m pip install --quiet -e ".[simulation]"
	-$(BIN)/python -m pip install --quiet -e ".[bench]"
	$(BIN)/python -m benchmarks $(PARTS)

faults: .venv/dev
	$(BIN)/python -m benchmarks.planted_faults $(FAULTS)

readme: .venv/dev
	$(BIN)/python docs/make_readme.py

clean:
	rm -rf .venv build dist .mypy_cache .pytest_cache .ruff_cache

.venv/core: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/dev: .venv/core
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@
