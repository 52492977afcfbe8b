"""JSON from the one server that the user named: no proxy is asked and no redirection followed."""

from __future__ import annotations

import base64
import contextlib
import http.client
import json
import re
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import quote, unquote, urlsplit

from emvrp._errors import InputError
from emvrp.io._roads._engine import TooLarge

_PAUSES = (0.3, 1.0, 2.0)  # seconds before each retry
_LONGEST_PAUSE = 30  # that a server may ask for
_BUSY = (408, 429, 500, 502, 503, 504)
_TOO_LARGE = (413, 414, 431)
_SAFE_BYTES = 2000  # a server may hang up on a longer request
_MOST_BYTES = 256 << 20
_SERVICE = r"(/(table|route|nearest|trip)/v1(/.*)?|/(sources_to_targets|route|locate|status))?/*$"


class Reply(NamedTuple):
    status: int
    content: Any  # None if it is no JSON
    body: dict[str, Any]  # empty if it is no JSON object
    said: str  # as a message
    pause: float  # that it asks for


class Server:
    def __init__(self, url: str, timeout: float) -> None:
        try:
            parts = urlsplit(url.strip())
            self._port, self._host = parts.port, (parts.hostname or "").encode("idna").decode()
        except ValueError:
            raise InputError("the server's address is malformed: write it like http://localhost:5000") from None
        if parts.scheme not in ("http", "https") or not re.fullmatch(r"[\w.:%-]+", self._host):
            raise InputError("a server's address is http:// or https:// and a host, like http://localhost:5000")
        self._is_secure, self._timeout = parts.scheme == "https", timeout
        self._base = quote(re.sub(_SERVICE, "", parts.path, count=1), "/%:@")
        self._query = quote(parts.query, "=&%+,;:/")
        self._headers = {"User-Agent": "emvrp", "Accept": "application/json"}
        if parts.username is not None:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
            self._headers["Authorization"] = f"Basic {base64.b64encode(login.encode()).decode()}"
        self.name = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{self._base}"  # with no password or key

    def ask(self, path: str, query: str = "", content: Any = None) -> Reply:
        """Raises for what any server may say, and leaves the rest to the engine."""
        target = f"{self._base}/{path}?{'&'.join(filter(None, (query, self._query)))}".rstrip("?")
        body = None if content is None else json.dumps(content, separators=(",", ":")).encode()
        for pause in (*_PAUSES, None):
            try:
                reply = self._exchange(target, body)
            except (OSError, http.client.HTTPException) as error:
                if pause is None or isinstance(error, ssl.SSLCertVerificationError):
                    raise self._failure(error, len(target) + len(body or b"")) from None
                time.sleep(pause)
                continue
            if reply.status not in _BUSY or pause is None:
                break
            time.sleep(max(pause, reply.pause))
        if reply.status in _TOO_LARGE:
            raise TooLarge(reply.said)
        if reply.status not in (200, 400, 404, 405):
            raise InputError(reply.said)
        return reply

    def _failure(self, error: Exception, size: int) -> InputError:
        if isinstance(error, TimeoutError):
            return InputError(f"the server gave no answer in {self._timeout:g} s, {len(_PAUSES) + 1} times (--timeout)")
        hung_up = isinstance(error, ConnectionResetError | BrokenPipeError)
        words = getattr(error, "strerror", None) or repr(error)[:200]
        return (TooLarge if hung_up and size > _SAFE_BYTES else InputError)(f"the server does not answer: {words}")

    def _exchange(self, target: str, body: bytes | None) -> Reply:
        kind = http.client.HTTPSConnection if self._is_secure else http.client.HTTPConnection
        headers = self._headers | ({"Content-Type": "application/json"} if body else {})
        with contextlib.closing(kind(self._host, self._port or kind.default_port, timeout=self._timeout)) as connection:
            connection.connect()
            with _deadline(connection.sock, self._timeout):
                connection.request("POST" if body else "GET", target, body, headers)
                with connection.getresponse() as response:
                    data = response.read(_MOST_BYTES)
                    if response.length:
                        raise http.client.IncompleteRead(data, response.length)
        return _reply(response, data)


@contextlib.contextmanager
def _deadline(link: socket.socket, seconds: float) -> Iterator[None]:
    """A socket's own time-out starts again with each byte."""
    late = threading.Event()

    def hang_up() -> None:
        late.set()
        with contextlib.suppress(OSError):
            socket.socket.shutdown(link, socket.SHUT_RDWR)

    timer = threading.Timer(seconds, hang_up)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        if late.is_set():
            raise TimeoutError from None


def _reply(response: http.client.HTTPResponse, data: bytes) -> Reply:
    try:
        content = json.loads(data)
    except (ValueError, RecursionError):
        content = None
    body = content if isinstance(content, dict) else {}
    said = ", ".join(str(body[key]) for key in ("code", "error_code", "error", "message") if key in body)
    words = said or " ".join(re.sub("<[^<>]*>", " ", data[:2000].decode(errors="replace")).split()) or response.reason
    if moved_to := response.getheader("Location"):
        words = f"it points to {moved_to.partition('?')[0]}, but only the address that you give is contacted"
    wait = response.getheader("Retry-After", "")
    pause = min(float(wait), _LONGEST_PAUSE) if wait.isdecimal() else 0
    return Reply(response.status, content, body, f"the server answered {response.status}: {words[:300]}", pause)
