import json

import pytest

from tests.report.folders import store


@pytest.fixture
def report_json(cli):
    """Return a function that runs `mcpls report` with some arguments, and parses its JSON."""
    return lambda *arguments: json.loads(cli("report", *arguments, "--format", "json").stdout)


@pytest.fixture
def report(report_json):
    """Return a function that stores rows in a folder, and reports that with some flags.

    The function returns the values of `keys` in one flat list, line after line, and all notes in
    one string. A summary's lines come in the order of the rows, and not in that of merit.
    `entries` is passed on to `store`.
    """

    def run(rows, *flags, keys=("R_P", "R_T"), entries=None):
        result = report_json(store(rows, entries=entries), *flags)
        if "Mean R_P" in result["title"]:
            names = [each.algorithm for each in rows]
            result["rows"].sort(key=lambda x: (x.get("suite", ""), names.index(x["algorithm"])))
        return [line[key] for line in result["rows"] for key in keys], " ".join(result["notes"])

    return run
