PYTHON ?= python3
BIN := .venv/bin

SUITE ?= default
OUT ?= out/bench/$(basename $(notdir $(SUITE)))
TASKS ?= 2000
FUZZ_SECONDS ?= 600

.PHONY: setup demo bench publish-bench test test-slurm differential fuzz lint clean

# Each target installs only what it needs. The files .venv/.has-* record what is there.

# The demo imports few of the installed modules, so compiling them all would only delay it.
# Python compiles those as it goes, and must be allowed to keep the result.
unexport PYTHONDONTWRITEBYTECODE
.venv/.has-museplan: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable .
	touch $@

# Timed runs must not pay for compiling, so this also compiles what the demo's install left out.
# As in pip, a library's file that does not compile is no reason to stop.
.venv/.has-all .venv/.has-dev: .venv/.has-%: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	-$(BIN)/python -m compileall -q -j 0 src .venv/lib
	$(BIN)/museplan planners --prepare >/dev/null
	touch $@ .venv/.has-museplan

setup: .venv/.has-dev

demo: .venv/.has-museplan
	$(BIN)/museplan generate small --out out/demo
	$(BIN)/museplan solve out/demo --planner enhsp --time-limit 20
	$(BIN)/museplan solve out/demo --planner fast-downward --time-limit 20
	$(BIN)/museplan solve out/demo

bench: .venv/.has-all
	$(BIN)/museplan bench "$(SUITE)" --out "$(OUT)" $(BENCH_FLAGS)

# Replaces a suite's published results, and their page, by those of its last `make bench`.
PUBLISHED = benchmarks/results/$(notdir $(OUT))
publish-bench: .venv/.has-all
	$(BIN)/museplan report "$(OUT)" --archive "$(PUBLISHED)"
	cp "$(OUT)/report/report.html" "$(OUT)/report/report.pdf" "$(PUBLISHED)"

# On tasks this small, Java's optimising compiler costs more time than it saves.
test differential: export JAVA_TOOL_OPTIONS = -XX:TieredStopAtLevel=1

test: setup
	$(BIN)/pytest -n 2 -q --dist worksteal

test-slurm: setup
	$(BIN)/pytest -q tests/bench/real_slurm.py

differential: setup
	$(BIN)/python -m tests.differential --tasks $(TASKS)

# Atheris has no wheels for some platforms, so it is no part of the other targets.
fuzz: setup
	$(BIN)/python -m pip install --quiet "atheris>=3"
	mkdir -p out/fuzz/corpus
	$(BIN)/python -m tests.fuzz -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=8192 \
		-artifact_prefix=out/fuzz/ out/fuzz/corpus

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv build dist
