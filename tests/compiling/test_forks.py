"""A child that is forked while another thread holds a lock must still be able to search."""

import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")

START = """
import os, signal, threading, time
from mcpls.compiling.clock import now
from mcpls.compiling.jit import kernel, on_first_compile
from mcpls.support.machine import DETACHED_THREAD
inside, lock = threading.Event(), threading.Lock()
def linger():
    inside.set()
    time.sleep(0.5)
def compile_slowly():
    on_first_compile(linger)
    kernel(eval("lambda: 1", {"__name__": "mcpls.sample"}))()
def hold_a_lock():
    with lock:
        linger()
    kernel(lambda: 1)()
"""
FORK = """
assert inside.wait(60)
child = os.fork()
signal.alarm(60)
with lock:
    now()
    result = kernel(lambda: 7)()
if not child:
    os._exit(result)
print(result, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""


@pytest.mark.parametrize(
    "thread",
    [
        "target=compile_slowly",
        "target=compile_slowly, name=DETACHED_THREAD",
        "target=hold_a_lock, name=DETACHED_THREAD + '_0'",
    ],
)
def test_parent_and_child_go_on_after_a_fork(thread):
    code = f"{START}threading.Thread({thread}).start(){FORK}"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.split() == ["7", "7"]


def test_a_child_can_solve_while_a_thread_of_its_parent_was_building_a_matrix():
    code = f"""{START}
import mcpls
from mcpls.algorithms import task
graph = mcpls.as_graph([(0, 1), (1, 2)])
mcpls.solve(graph)
build = task.Task._build_adjacency
def build_slowly(self):
    if not inside.is_set():
        linger()
    return build(self)
task.Task._build_adjacency = build_slowly
threading.Thread(target=mcpls.solve, args=[graph]).start()
assert inside.wait(60)
child = os.fork()
signal.alarm(60)
if not child:
    os._exit(mcpls.solve(graph).size)
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "2\n"
