"""Downloading a public graph: checked, retried, and never left half-written."""

import time
from hashlib import sha1
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit
from urllib.request import Request, urlopen

from mcpls import __version__
from mcpls.errors import InputError
from mcpls.files import replacing
from mcpls.suites.catalog import Entry

_ATTEMPTS = 4
_FIRST_PAUSE = 0.25  # seconds; doubles with each attempt
_LARGEST_FILE = 200_000_000
_WORTH_A_RETRY = (408, 425, 429)


class DownloadError(Exception):
    def __init__(self, message: str, server_answered: bool) -> None:
        super().__init__(message)
        self.server_answered = server_answered


def git_blob_id(data: bytes) -> str:
    return sha1(b"blob %d\0%b" % (len(data), data), usedforsecurity=False).hexdigest()


def is_intact(entry: Entry, path: Path) -> bool:
    return path.is_file() and git_blob_id(path.read_bytes()) == entry.git_blob


def address(entry: Entry, mirror: str | None) -> str:
    """A mirror is laid out like the data folder."""
    if not mirror:
        return entry.url
    if urlsplit(mirror).scheme not in ("http", "https", "file"):
        raise InputError(f"the mirror must start with http://, https:// or file://, not '{mirror}'")
    return f"{mirror.rstrip('/')}/{entry.suite}/{quote(entry.file_name)}"


def download(entry: Entry, url: str, path: Path, timeout: float) -> None:
    request = Request(url, headers={"User-Agent": f"mcpls/{__version__}"})
    answered = False
    for attempt in range(_ATTEMPTS):
        if attempt:
            time.sleep(_FIRST_PAUSE * 2 ** (attempt - 1))
        try:
            with urlopen(request, timeout=timeout) as reply:
                answered = True
                data = reply.read(_LARGEST_FILE)
        except HTTPError as error:
            cause, answered = f"HTTP {error.code} {error.reason}", True
            if error.code < 500 and error.code not in _WORTH_A_RETRY:
                break
        except (OSError, HTTPException) as error:
            cause = str(getattr(error, "reason", error)) or type(error).__name__
        else:
            if git_blob_id(data) == entry.git_blob:
                with replacing(path) as stream:
                    stream.write(data)
                return
            cause = f"wrong checksum for the {len(data):,} bytes received"
    raise DownloadError(f"{url}: {cause}", answered)
