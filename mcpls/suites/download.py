"""Downloading a public graph: checked, retried, and never left half-written."""

import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC
from email.utils import parsedate_to_datetime
from hashlib import sha1
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import quote, urlsplit, urlunsplit
from urllib.request import Request, urlopen

from mcpls import __version__
from mcpls.suites.catalog import Entry
from mcpls.support.errors import InputError
from mcpls.support.files import replacing, set_aside
from mcpls.support.text import plural

_ATTEMPTS = 4  # enough to get past a brief fault
_FIRST_PAUSE = 0.25  # seconds; doubles with each attempt
_LONGEST_PAUSE = 300  # seconds; if a server asks for more, the user is told instead
_LARGEST_FILE = 200_000_000  # bytes; a wrong server must not fill the memory
_WORTH_A_RETRY = (408, 425, 429)  # Request Timeout, Too Early and Too Many Requests


class DownloadError(Exception):
    """A file could not be had. The attributes help to decide whether to try other files."""

    def __init__(self, message: str, server_answered: bool, must_wait: bool = False) -> None:
        super().__init__(message)
        self.server_answered = server_answered
        self.must_wait = must_wait  # the server has asked for a pause that was not made


def git_blob_id(data: bytes) -> str:
    return sha1(b"blob %d\0%b" % (len(data), data), usedforsecurity=False).hexdigest()


def is_intact(entry: Entry, path: Path) -> bool:
    """Tell whether `path` is a file with the checksum of `entry`."""
    return path.is_file() and git_blob_id(path.read_bytes()) == entry.git_blob


def address(entry: Entry, mirror: str | None) -> str:
    """Return the URL of a graph: its own, or `mirror`/suite/file if a mirror is given."""
    if not mirror:
        return entry.url
    try:
        scheme, host, path, query, _ = urlsplit(mirror)
        host = host if host.isascii() else host.encode("idna").decode()
    except ValueError as error:
        raise InputError(f"the mirror '{mirror}' is no valid address: {error}") from None
    if scheme not in ("http", "https", "file"):
        raise InputError(f"the mirror must start with http://, https:// or file://, not '{mirror}'")
    folder, query = (quote(part, "/%:@&=+~", errors="surrogateescape") for part in (path, query))
    path = f"{folder.rstrip('/')}/{entry.suite}/{quote(entry.file_name)}"
    return urlunsplit((scheme, host, path, query, ""))


def download(
    entry: Entry, url: str, path: Path, timeout: float, notice: Callable[[str], None]
) -> None:
    """Save the graph at `url` to `path` if its checksum is right, or raise `DownloadError`.

    A fault that may pass is retried. `timeout` is the seconds to wait for a silent server, and
    `notice` is told of each pause that the server asks for, and of a file that was in the way.
    """
    request = Request(url, headers={"User-Agent": f"mcpls/{__version__}"})
    is_local = url.startswith("file:")
    attempts = 1 if is_local else _ATTEMPTS
    answered = is_local
    for attempt in range(attempts):
        asked = 0.0
        try:
            with urlopen(request, timeout=timeout) as reply:
                answered = True
                data = reply.read(_LARGEST_FILE)
        except HTTPError as error:
            answered = True
            cause = f"HTTP {error.code} {error.reason}"
            if error.code < 500 and error.code not in _WORTH_A_RETRY:
                break
            asked = _asked_pause(error.headers.get("Retry-After", ""))
        except (OSError, HTTPException) as error:
            reason = getattr(error, "reason", error)
            cause = getattr(reason, "strerror", None) or str(reason) or type(error).__name__
        else:
            if git_blob_id(data) == entry.git_blob:
                if path.is_file():
                    notice(f"{path} had another checksum; it is now {set_aside(path).name}")
                with replacing(path) as stream:
                    stream.write(data)
                return
            cause = f"wrong checksum for the {plural(len(data), 'byte')} received"
        is_last = attempt == attempts - 1
        if asked > _LONGEST_PAUSE or (asked and is_last):
            message = f"{url}: {cause}; the server asks to wait {asked:,.0f} s"
            raise DownloadError(message, server_answered=True, must_wait=True)
        if asked:
            notice(f"{cause}; waiting {asked:.0f} s, as the server asks")
        if not is_last:
            time.sleep(max(asked, _FIRST_PAUSE * 2**attempt))
    raise DownloadError(f"{url}: {cause}", server_answered=answered)


def _asked_pause(retry_after: str) -> float:
    """Return the seconds that a Retry-After header asks for, as a number or a date, or else 0."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        date = parsedate_to_datetime(retry_after)
        # The asctime form names no zone, and every date in HTTP is in UTC.
        return max(0, date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time())
    return 0
