PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test benchmark chromium

run: .venv/installed
	$(BIN)/spreadscope serve $(VIEWS)

test: .venv/installed-dev chromium
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest

benchmark: .venv/installed
	$(BIN)/python tests/benchmarks/bootstrap.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

# The system's browser if there is one; else Debian's, as root; else Playwright's own.
chromium: .venv/installed-dev
	@command -v chromium || command -v chromium-browser || command -v google-chrome || \
	if command -v apt-get && [ "$$(id -u)" = 0 ]; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium; \
	else $(BIN)/playwright install chromium; fi
