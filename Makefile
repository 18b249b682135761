# `make demo` and `make test` are all that a fresh machine needs.
#
# Every cargo command has the same profile and packages. Any other would compile HiGHS again.

export PATH := $(PATH):$(HOME)/.cargo/bin
FLAGS := --release --workspace --locked
BUILT := $(or $(CARGO_TARGET_DIR),target)/release
GRIDHARDEN := $(BUILT)/gridharden
MODULE := $(BUILT)/libgridharden_python.$(if $(filter Darwin,$(shell uname)),dylib,so)
PIP_INSTALL := .venv/bin/pip install --quiet --disable-pip-version-check --requirement
PREFIX ?= $(HOME)/.local

.PHONY: bench demo generate test test-page test-python venv build install setup

demo: build
	$(GRIDHARDEN) solve examples/ieee33/paper.toml --report demo/plan.html

test: setup
	cargo fmt --all --check
	cargo test $(FLAGS)
	$(MAKE) test-page test-python
	cargo clippy $(FLAGS) --all-targets -- --deny warnings

# The report, in headless Chromium.
test-page: build venv
	@sh scripts/setup.sh browser
	$(PIP_INSTALL) tests/page/requirements.txt
	GRIDHARDEN=$(GRIDHARDEN) .venv/bin/pytest tests/page

# The Python package, with the module that cargo built. A wheel would compile it a second time.
test-python: build venv
	$(PIP_INSTALL) tests/python/requirements.txt
	install $(MODULE) python/gridharden/_native.abi3.so
	.venv/bin/ruff format --check
	.venv/bin/ruff check
	.venv/bin/mypy
	PYTHONPATH=$(CURDIR)/python .venv/bin/pytest tests/python

# The files that are derived from the Rust types. `make test` fails while one is stale.
generate: build
	$(GRIDHARDEN) schema > docs/study.schema.json
	UPDATE_EXPECT=1 cargo test $(FLAGS) --lib generated

venv:
	@sh scripts/setup.sh python
	[ -x .venv/bin/pip ] || python3 -m venv .venv

# The tables of docs/performance.md. ONLY names some of their groups.
bench: setup
	cargo bench $(filter-out --release,$(FLAGS)) --bench tree -- $(ONLY)

build: setup
	cargo build $(FLAGS)

install: build
	mkdir -p "$(PREFIX)/bin"
	install "$(GRIDHARDEN)" "$(PREFIX)/bin/gridharden"

setup:
	@sh scripts/setup.sh
