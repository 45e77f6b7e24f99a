PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CATALOGUE := locale/ko/LC_MESSAGES/django.mo

# pip compiles nothing, so Python must be allowed to keep the little that it compiles itself.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint messages setup

demo: setup
	@exec $(BIN)/jangbu serve --demo $(if $(PORT),--port $(PORT))

test: setup
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	data=$$(mktemp -d) && trap 'rm -rf "$$data"' EXIT && export JANGBU_DATA_DIR=$$data && \
		$(BIN)/mypy && $(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/lint-imports

messages: setup
	$(BIN)/python locale/catalogue.py update

setup: $(VENV)/installed $(CATALOGUE)

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Jangbu needs Python 3.11 or newer. Name one with PYTHON=.")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt -e '.[dev]'
	@touch $@

$(CATALOGUE): $(wildcard locale/ko/*.po) | $(VENV)/installed
	$(BIN)/python locale/catalogue.py
