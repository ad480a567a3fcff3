import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

from mcpls.suites import catalog, download

CONTENT = b"p edge 3 2\ne 1 2\ne 2 3\n"
BLOB = "880eb8e2e5a0b406a8195663b483c3746a72462f"  # from `git hash-object`


class Mirror(BaseHTTPRequestHandler):
    """Serves CONTENT, after one bad reply for each item of the server's `faults`.

    A fault is an HTTP status, a pair of a status and a Retry-After, "silence", "cut" or "wrong".
    """

    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.faults.pop(0) if self.server.faults else None
        if isinstance(fault, int):
            self.send_error(fault)
        elif isinstance(fault, tuple):
            self.send_response(fault[0])
            self.send_header("Retry-After", fault[1])
            self.end_headers()
        elif fault == "silence":
            self.server.closing.wait(5)
        else:
            self.send_response(200)
            self.send_header("Content-Length", len(CONTENT))
            self.end_headers()
            self.wfile.write({None: CONTENT, "cut": CONTENT[:9], "wrong": CONTENT.upper()}[fault])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def mirror(monkeypatch):
    """Yield a local server that is the mirror and the origin of a catalog with one graph."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Mirror)
    server.requests, server.faults, server.closing = [], [], threading.Event()
    url = f"http://127.0.0.1:{server.server_port}"
    entries = [catalog.Entry("path", "dimacs", 3, 2, None, f"{url}/origin/path.clq", BLOB)]
    monkeypatch.setattr(catalog, "entries", lambda: entries)
    monkeypatch.setattr("mcpls.suites.public.entries", lambda: entries)
    monkeypatch.setattr(download, "_FIRST_PAUSE", 0)
    monkeypatch.setenv("MCPLS_MIRROR", url)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    yield server
    server.closing.set()
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("faults", [[], [503, "cut", "wrong"], ["silence"]])
def test_retries_until_the_file_is_whole(cli, mirror, faults):
    mirror.faults += faults
    cli("fetch", "all", "--timeout", 1)
    assert Path("data/dimacs/path.clq").read_bytes() == CONTENT
    assert mirror.requests == ["/dimacs/path.clq"] * (len(faults) + 1)


@pytest.mark.parametrize(("faults", "cause"), [([404], "HTTP 404"), (["cut"] * 4, "checksum")])
def test_a_failure_leaves_no_file(cli, mirror, faults, cause):
    mirror.faults += faults
    assert cause in cli("fetch", "dimacs", status=1).stderr
    assert not [path for path in Path().rglob("*") if path.is_file()]


def test_skips_what_it_has_and_replaces_what_is_damaged(cli, mirror, monkeypatch):
    monkeypatch.delenv("MCPLS_MIRROR")
    for _ in range(2):
        cli("fetch", "dimacs", "-o", "here")
    assert mirror.requests == ["/origin/path.clq"]
    Path("here/dimacs/path.clq").write_bytes(CONTENT[:5])
    assert "1 downloaded" in cli("fetch", "dimacs", "-o", "here").stdout
    assert Path("here/dimacs/path.clq.1.bak").read_bytes() == CONTENT[:5]


def test_retry_after_is_obeyed(cli, mirror, monkeypatch):
    pauses = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=pauses.append, time=lambda: 0))
    mirror.faults += [(429, "7"), (503, "Thu, 01 Jan 1970 00:00:09 GMT"), (429, "3600")]
    assert "wait 3,600 s" in cli("fetch", "dimacs", status=1).stderr
    assert pauses == [7, 9] and len(mirror.requests) == 3


def test_a_mirror_with_other_letters(cli, mirror):
    cli("fetch", "dimacs", "--mirror", f"http://127.0.0.1:{mirror.server_port}/caf\xe9 a%20b")
    assert mirror.requests == ["/caf%C3%A9%20a%20b/dimacs/path.clq"]


def test_a_local_mirror_that_lacks_files(cli, mirror, monkeypatch):
    entries = [catalog.Entry(name, "dimacs", 3, 2, None, f"x/{name}.clq", BLOB) for name in "abc"]
    monkeypatch.setattr(catalog, "entries", lambda: entries)
    folder = Path("caf\xe9/dimacs").absolute()
    folder.mkdir(parents=True)
    (folder / "c.clq").write_bytes(CONTENT)
    said = cli("fetch", "dimacs", "--mirror", f"file://{folder.parent}", status=1)
    assert "1 downloaded" in said.stdout and "does not answer" not in said.stderr


def test_a_config_says_what_to_fetch_and_then_finds_it(cli, mirror):
    Path("c.yaml").write_text("instances: [{collection: dimacs}]")
    assert "mcpls fetch dimacs" in cli("bench", "c.yaml", "--dry-run", status=2).stderr
    cli("fetch", "dimacs")
    assert "1 graph, 20 runs" in cli("bench", "c.yaml", "--dry-run").stdout


def test_a_date_without_a_zone_is_in_utc(monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    time.tzset()
    try:
        pause = download._asked_pause(time.asctime(time.gmtime(time.time() + 100)))
    finally:
        monkeypatch.undo()
        time.tzset()
    assert 90 < pause <= 100
