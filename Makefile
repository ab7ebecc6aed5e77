# The first Python on the path that is 3.11 or newer, unless PYTHON names one.
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN = .venv/bin

# Each worker has one core, and takes whole files, so that a file's warehouse is built once.
# DuckDB takes its number of threads from SLURM's variable.
PYTEST = SLURM_CPUS_ON_NODE=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder
# Many tests start Python, which would otherwise compile every module each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow lint docs benchmarks

demo: .venv/installed
	$(BIN)/salmon-wh demo moses-point --out out

test: .venv/installed-dev
	$(PYTEST)

test-slow: .venv/installed-dev
	$(PYTEST) -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed
	$(BIN)/python docs/generate.py

benchmarks: .venv/installed-dev
	$(BIN)/python benchmarks/run.py

.venv/installed: pyproject.toml
	@test -n "$(PYTHON)" || { echo "salmon-wh needs Python 3.11 or newer."; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
