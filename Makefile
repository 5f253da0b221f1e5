# Every target sets up .venv and builds the kernels as needed.
PYTHON ?= python3
BIN := .venv/bin
CYTHON := $(shell find noisebench examples -name '*.pyx' -o -name '*.px[di]')
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist worksteal

.PHONY: build demo test test-slow sanitize wheel lint docs bench bench-quick reproduce baseline \
	regressions clean

# The build itself knows which kernels have changed, and takes a moment if none has.
build: .venv/installed .venv/extra-tune
	@$(BIN)/python setup.py --quiet build_ext --inplace

demo: build
	$(BIN)/noisebench run configs/quickstart.yaml
	$(BIN)/noisebench report configs/quickstart.yaml

test: build .venv/extra-test
	$(PYTEST) -m 'not slow' $(ARGS)

test-slow: build .venv/extra-test
	$(PYTEST) -m slow $(ARGS)

# The kernels' tests under AddressSanitizer and UBSan, with a build of their own.
sanitize: .venv/extra-test
	.ci/sanitize $(ARGS)

# The wheel is built from the source distribution, which tests that too. Python's own link command
# may name folders of this machine, so a plain one replaces it. auditwheel picks the oldest tag.
wheel: .venv/extra-wheel
	rm -rf build/wheel dist/noisebench-*.whl
	NOISEBENCH_CHECKED= NOISEBENCH_SANITIZE= LDSHARED="$(CC) -shared" \
		$(BIN)/python -m build --quiet --no-isolation --outdir build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --strip --wheel-dir dist build/wheel/*.whl

lint: build .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(CYTHON)
	$(BIN)/lint-imports

# Rewrites the pages that are generated from the code.
docs: build
	$(BIN)/python docs/generate.py

bench: build .venv/extra-bench
	$(BIN)/python -m benchmarks $(ARGS)

bench-quick: build .venv/extra-bench
	$(BIN)/python -m benchmarks --quick $(ARGS)

reproduce: build
	$(BIN)/python -m benchmarks.reproduce $(ARGS)

# The project's own regression gate, and the way to accept a deliberate change of results.
regressions baseline: build
	$(BIN)/noisebench run configs/ci.yaml --force
	$(BIN)/noisebench check configs/ci.yaml --baseline results/ci-baseline.json \
		$(if $(filter baseline,$@),--save)

clean:
	rm -rf .venv build dist *.egg-info
	find noisebench -name '*.so' -delete

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) --upgrade setuptools Cython
	$(INSTALL) --no-build-isolation --editable .
	$(BIN)/python -m compileall -q noisebench
	touch $@

# Asking pip for the extra itself would install the package again, so it gets the list.
.venv/extra-%: .venv/installed
	$(BIN)/python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))\
	['project']['optional-dependencies']['$*'], sep='\n')" > $@.txt
	$(INSTALL) --requirement $@.txt
	touch $@
