import os
import subprocess
import sys

from mcpls.kernels import jit

# Generation, both kinds of vector counters, the tabu search, the penalties and the proof.
ANSWERS = """
import mcpls
from mcpls.suites.generated import find_recipes
graph = find_recipes("genrn_n700_d0.9_r1", 1)[0].build()
print(mcpls.solve(graph, "mcp", "LS_1_k_SD_WON").vertices)
found = mcpls.solve(graph, steps=1_000_000)
print(found.vertices, [size for _, size in found.history], found.upper_bound)
"""


def test_the_same_answers_without_vector_or_bit_instructions(capsys):
    exec(ANSWERS)
    generic = os.environ | {"NUMBA_CPU_NAME": "generic"}
    printed = subprocess.check_output([sys.executable, "-c", ANSWERS], env=generic, text=True)
    assert printed == capsys.readouterr().out


def test_the_cache_falls_back_to_a_temporary_folder_and_then_to_none(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MCPLS_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    find_folder = jit._cache_folder.__wrapped__
    assert find_folder().startswith(str(tmp_path / "mcpls-"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "file"))
    assert find_folder() == ""
    monkeypatch.setattr(jit, "_cache_folder", find_folder)
    assert jit.kernel(lambda x: x + 1)(1) == 2
