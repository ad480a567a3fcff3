PYTHON ?= python3

.PHONY: demo test clean

demo: .venv-demo/installed
	.venv-demo/bin/mcpls bench configs/quick.yaml
	.venv-demo/bin/mcpls report results/quick -o results/quick/report.html

test: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	.venv-test/bin/pytest -n 2

clean:
	rm -rf .venv-demo .venv-test

.venv-demo/installed: EXTRA = report
.venv-test/installed: EXTRA = dev

.venv-%/installed: pyproject.toml
	$(PYTHON) -m venv .venv-$*
	.venv-$*/bin/pip install --quiet --disable-pip-version-check --editable '.[$(EXTRA)]'
	@touch $@
