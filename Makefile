PYTHON ?= python3

# The tests run with every index in compiled code checked. A second pass for that would compile
# everything twice. tests/test_portability.py compares the answers with those of unchecked code.
PYTEST = NUMBA_BOUNDSCHECK=1 .venv-test/bin/pytest -n 2 --dist worksteal

.PHONY: demo test quick test-lowest clean

demo: .venv-demo/installed
	.venv-demo/bin/mcpls bench configs/quick.yaml
	.venv-demo/bin/mcpls report results/quick -o results/quick/report.html

test: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	$(PYTEST)

quick: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	$(PYTEST) -m "not slow"

# The tests with the lowest version that pyproject.toml allows of each dependency. The tools of the
# extra `dev` state none, so they are added afterwards, with the first ones held where they are.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/bin/pip install --quiet --disable-pip-version-check uv
	.venv-lowest/bin/uv pip compile --quiet --resolution lowest-direct --no-deps --only-binary :all: \
		--extra report --extra dask --output-file .venv-lowest/lowest.txt pyproject.toml
	sed 's/\[.*\]//' .venv-lowest/lowest.txt > .venv-lowest/constraints.txt
	.venv-lowest/bin/pip install --quiet --disable-pip-version-check \
		--constraint .venv-lowest/constraints.txt --editable '.[dev]'
	$(subst .venv-test,.venv-lowest,$(PYTEST))

clean:
	rm -rf .venv-demo .venv-test .venv-lowest

.venv-demo/installed: EXTRA = report
.venv-test/installed: EXTRA = dev

.venv-%/installed: pyproject.toml
	$(PYTHON) -m venv .venv-$*
	.venv-$*/bin/pip install --quiet --disable-pip-version-check --editable '.[$(EXTRA)]'
	@touch $@
