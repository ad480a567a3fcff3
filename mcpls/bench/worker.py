"""A local worker process, which takes jobs from a connection and sends back their outcomes."""

import os
import shutil
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

# What a worker sends beside outcomes.
COMPILING = "compiling"  # Numba has begun to compile
READY = "ready"  # it can take its first job
LOADED = "loaded"  # it has the graph of its job


def main(descriptor: str, scratch: str) -> None:
    """Serve the connection with this file descriptor until it closes.

    If the parent dies, the worker removes the parent's folder `scratch` and exits.
    """
    # The imports take a while, and the parent may die during them.
    threading.Thread(target=_exit_with_parent, args=[scratch], daemon=True).start()
    from mcpls.algorithms.paper.variants import load_variants
    from mcpls.bench.job import run_job
    from mcpls.compiling.jit import on_first_compile

    connection = Connection(int(descriptor))
    with suppress(EOFError, ConnectionError):
        on_first_compile(lambda: connection.send(COMPILING))
        load_variants()
        connection.send(READY)
        while True:
            for outcome in run_job(connection.recv()):
                connection.send(LOADED if outcome is None else outcome)


def _exit_with_parent(scratch: str) -> None:
    os.read(sys.stdin.fileno(), 1)  # the parent never writes, so this returns when it is gone
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)
