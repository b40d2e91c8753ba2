PYTHON ?= python3
BIN := .venv/bin

SUITE ?= default
OUT ?= out/bench/$(basename $(notdir $(SUITE)))

.PHONY: setup bench demo test lint clean

setup: .venv/.ready

.venv/.ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q src
	$(BIN)/museplan planners --prepare >/dev/null
	touch $@

demo: setup
	$(BIN)/museplan generate small --out out/demo
	$(BIN)/museplan solve out/demo --planner enhsp --time-limit 20
	$(BIN)/museplan solve out/demo --planner fast-downward --time-limit 20
	$(BIN)/museplan solve out/demo

bench: setup
	$(BIN)/museplan bench "$(SUITE)" --out "$(OUT)" $(BENCH_FLAGS)

test: setup
	$(BIN)/pytest -n 2 -q --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv build dist
