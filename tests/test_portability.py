import os
import subprocess
import sys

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
