import os
import subprocess
import sys

from tests.helpers import ROOT


def test_no_input_crashes_a_reader_or_leaves_its_arrays():
    fuzz = subprocess.run(
        [sys.executable, "-m", "tests.io.fuzz"],
        cwd=ROOT,
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert fuzz.returncode == 0, fuzz.stderr
    read, refused = map(int, fuzz.stdout.split())
    assert min(read, refused) > 3000
