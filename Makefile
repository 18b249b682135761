# `make demo` and `make test` are all that a fresh machine needs.
#
# Every cargo command has the same profile and packages. Any other would compile HiGHS again.

export PATH := $(PATH):$(HOME)/.cargo/bin
FLAGS := --release --workspace --locked
UNOPTIMISED := $(foreach crate,gridharden gridharden-cli gridharden-python,--config profile.release.package.$(crate).opt-level=0)
BUILT := $(or $(CARGO_TARGET_DIR),target)/release
GRIDHARDEN := $(BUILT)/gridharden
MODULE := $(BUILT)/libgridharden_python.$(if $(filter Darwin,$(shell uname)),dylib,so)
PIP_INSTALL := .venv/bin/pip install --quiet --disable-pip-version-check --requirement
PREFIX ?= $(HOME)/.local

.PHONY: bench demo fuzz generate lint quick test test-package test-page test-python venv build install setup

demo: build
	$(GRIDHARDEN) solve examples/ieee33/paper.toml --report demo/plan.html

test: setup
	cargo test $(FLAGS)
	$(BUILT)/examples/build_a_feeder >/dev/null
	$(BUILT)/examples/budget_curve >/dev/null
	$(BUILT)/examples/check_a_study examples/millbrook/study.toml >/dev/null
	$(MAKE) test-package test-page test-python lint

lint: setup
	cargo fmt --all --check
	cargo clippy $(FLAGS) --all-targets -- --deny warnings

# The Rust tests whose names hold ONLY. Our own crates are not optimised, so they compile quickly.
quick: setup
	CARGO_INCREMENTAL=1 cargo test $(FLAGS) $(UNOPTIMISED) --lib --test cli -- $(ONLY)

test-package: build
	sh scripts/check-package.sh $(GRIDHARDEN).d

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

# Needs cargo-fuzz. Without a sanitiser it works on stable Rust, and the parsers have no unsafe code.
fuzz: setup
	mkdir -p fuzz/corpus/$(TARGET)
	cargo fuzz run --sanitizer none $(TARGET) fuzz/corpus/$(TARGET) $$(sed -n 's/^$(TARGET) //p' fuzz/seeds.txt)

build: setup
	cargo build $(FLAGS)

install: build
	mkdir -p "$(PREFIX)/bin"
	install "$(GRIDHARDEN)" "$(PREFIX)/bin/gridharden"

setup:
	@sh scripts/setup.sh
