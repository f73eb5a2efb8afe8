# All targets share one virtual environment, .venv, and add to it what they need.
PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test snapshots lint benchmark

demo: .venv/has-plot
	$(BIN)/netcenter backup examples/valley.inp --failure 15% --report plan.html
	@echo "Open plan.html in a browser to see the report."

test: .venv/has-dev
	$(BIN)/python -m compileall -q src    # many tests start the command afresh
	$(BIN)/pytest -q -n auto --maxprocesses 4

snapshots: .venv/has-dev
	$(BIN)/pytest -q tests/snapshots --renew-snapshots

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/has-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	@echo "Installing netcenter[$*] into .venv. This can take a few minutes."
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
