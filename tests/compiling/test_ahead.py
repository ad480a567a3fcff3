"""The process that compiles ahead, and the line that tells a person about the wait."""

import io
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from mcpls.api import waiting
from mcpls.compiling import ahead, cache
from mcpls.compiling.jit import kernel
from tests.helpers import ROOT, is_gone, wait_until

# This makes the parent's end hard to notice: a fork holds all its descriptors, and the thread that
# started the process has ended long before.
PARENT = """
import os, sys, threading
from mcpls.compiling.ahead import compiling
block = compiling("mcpls.api.warmup", ["paper", "tree search", "reductions"])
thread = threading.Thread(target=lambda: print(block.__enter__().pid, flush=True))
thread.start()
thread.join()
os.fork()
sys.stdin.read()
os._exit(0)
"""


def compile_something():
    """Compile a kernel of a module of mcpls. It has no file, so it is never cached."""
    assert kernel(eval("lambda: 1", {"__name__": "mcpls.sample"}))() == 1


@pytest.fixture
def children(monkeypatch, tmp_path):
    """Replace the compiling process by one that sleeps for as many seconds as its part's name says.

    Return a function that lists the processes that have been started since.
    """

    def stand_in(program, parent, module, seconds):
        return [sys.executable, "-c", f"import time; time.sleep({seconds})"]

    monkeypatch.delenv(ahead._MARKER)
    monkeypatch.setattr(ahead, "python_command", stand_in)
    monkeypatch.setattr(ahead, "core_count", lambda: 2)
    monkeypatch.setattr(ahead, "available_memory", lambda: 1 << 40)
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    earlier = set(psutil.Process().children())
    return lambda: set(psutil.Process().children()) - earlier


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_the_process_ends_when_its_parent_is_killed(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", PARENT],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=ROOT,
        env=os.environ | {"MCPLS_CACHE_DIR": str(tmp_path)},
    ) as parent:
        pid = int(parent.stdout.readline())
        try:
            wait_until(lambda: any(tmp_path.iterdir()))
            assert not is_gone(pid)
            parent.kill()
            wait_until(lambda: is_gone(pid), 20)
        finally:
            if not is_gone(pid):
                os.kill(pid, signal.SIGKILL)
    assert not list(tmp_path.glob("*/rules-*/**/*.nbc"))  # it did not end by finishing


def test_help_starts_with_the_first_compile_in_any_thread_and_ends_with_the_block(children):
    with ahead.compiling_ahead("parts", lambda: ["100"]):
        assert not children()
        with ThreadPoolExecutor(1) as pool:
            pool.submit(compile_something).result()
        compile_something()
        assert len(children()) == 1
    compile_something()
    assert not children()


def test_a_process_that_has_ended_is_no_zombie(children):
    with ahead.compiling_ahead("parts", lambda: ["1"]):
        compile_something()
        assert children()
        wait_until(lambda: not children(), 20)


def test_callers_that_want_the_same_share_one_process(children):
    with (
        ahead.compiling_ahead("parts", lambda: ["100"]),
        ahead.compiling_ahead("parts", lambda: ["100"]),
    ):
        compile_something()
        assert len(children()) == 1


def test_nothing_starts_once_the_block_has_ended(children):
    def end_the_block():
        block.__exit__(None, None, None)
        return ["100"]

    block = ahead.compiling_ahead("parts", end_the_block)
    block.__enter__()
    compile_something()
    assert not children()


@pytest.mark.parametrize(
    "hinder",
    [
        lambda patch: patch.setenv(ahead._MARKER, "1"),
        lambda patch: patch.setattr(sys, "frozen", True, raising=False),
        lambda patch: patch.setattr(sys, "executable", None),
        lambda patch: patch.setattr(sys, "executable", "/missing/python"),
        lambda patch: patch.setattr(ahead, "core_count", lambda: 1),
        lambda patch: patch.setattr(ahead, "available_memory", lambda: 1 << 20),
    ],
)
def test_no_process_starts_where_it_cannot_help(children, monkeypatch, hinder):
    hinder(monkeypatch)
    with ahead.compiling_ahead("parts", lambda: ["100"]):
        compile_something()
        assert not children()


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize(("kind", "lines"), [(Terminal, 1), (Notebook, 1), (io.StringIO, 0)])
def test_only_a_watching_person_is_told_and_only_once(monkeypatch, kind, lines):
    stream = kind()
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr("mcpls.compiling.jit._awaiting_compile", {})
    waiting.tell_when_compiling.cache_clear()
    waiting._tell_once.cache_clear()
    waiting.tell_when_compiling()
    waiting.tell_when_searching(1, 2, 0.5)
    assert not stream.getvalue()
    for _ in range(2):
        waiting.tell_when_compiling()
        compile_something()
        waiting.tell_when_searching(1, 2, 1.5)
    assert stream.getvalue().count("mcpls is compiling") == lines
    assert stream.getvalue().count("for at most 10 s") == lines
