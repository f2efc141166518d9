PYTHON ?= python3
BIN := .venv/bin
# Node comes from PyPI with the other tools, so the machine needs none of its own.
NPM := PATH="$(CURDIR)/$(BIN):$$PATH" npm
# Without cached bytecode every server would compile the package again as it starts.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint benchmarks validation settings chromium

# The matrices are small: more BLAS threads would only fight the tests' own processes.
test benchmarks: export OPENBLAS_NUM_THREADS = 1

run: .venv/installed
	$(BIN)/spreadscope serve $(VIEWS)

test:
	$(MAKE) --jobs 2 lint chromium
	$(NPM) run --silent test
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(NPM) run --silent lint

# Each writes the page of that name in docs/. The first two need Linux and Chromium; the benchmarks
# also gretl and 4 GB of memory, and the validation nginx and the right to mount a tmpfs.
benchmarks validation settings: .venv/installed-dev
	$(BIN)/python -m tests.regenerate $@

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable '.[dev]'
	touch .venv/installed $@

# package.json names exact versions. A lock file would record one machine's download addresses.
node_modules/.installed: package.json .venv/installed-dev
	$(NPM) install --include=dev --no-package-lock --ignore-scripts --no-audit --no-fund
	touch $@

# The system's browser if there is one; else Debian's, as root; else Playwright's own.
ifneq ($(shell command -v chromium || command -v chromium-browser || command -v google-chrome),)
chromium: ;
else ifeq ($(shell command -v apt-get > /dev/null && id -u),0)
chromium:
	apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium
else
chromium: .venv/installed-dev
	$(BIN)/playwright install chromium
endif
