"""A local worker process: takes jobs from a connection and sends back rows."""

import os
import shutil
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

READY, COMPILING, LOADED = "ready", "compiling", "loaded"


def main(descriptor: str, scratch: str) -> None:
    threading.Thread(target=_exit_with_parent, args=[scratch], daemon=True).start()
    from mcpls.algorithms.paper.variants import load_variants
    from mcpls.bench.job import run_job
    from mcpls.kernels.jit import on_first_compile

    connection = Connection(int(descriptor))
    with suppress(EOFError, ConnectionError):
        on_first_compile(lambda: connection.send(COMPILING))
        load_variants()
        connection.send(READY)
        while True:
            for row in run_job(connection.recv()):
                connection.send(LOADED if row is None else row)


def _exit_with_parent(scratch: str) -> None:
    os.read(sys.stdin.fileno(), 1)  # the parent never writes, so this returns when it is gone
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)
