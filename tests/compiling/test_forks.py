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
    on_first_compile(linger, "__main__")
    kernel(lambda: 1)()
def hold_a_lock():
    with lock:
        linger()
    kernel(lambda: 1)()
"""
FORK = """
inside.wait()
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
