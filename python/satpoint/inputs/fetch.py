# SPDX-License-Identifier: GPL-3.0-or-later
"""One list over HTTP, with all of its pages or not at all.

SatNOGS names the next page in a `Link` header, and Django REST framework's usual form has `next`
and `results` in the body. Both are followed.
"""

import contextlib
import html
import http.client
import json
import re
import time
import urllib.error
import urllib.request
from typing import Any
from urllib.parse import urljoin, urlsplit

from .errors import InputError, plain
from .text import MAX_BYTES, decode, too_large

_MOST_PAGES = 1000  # SatNOGS has 25 entries a page
_PAGE_TIMEOUTS, _LIST_TIMEOUTS = 12, 60  # how many of them a page may take, and a whole list
_LONGEST_REASON_BYTES = 50_000


class Refused(InputError):
    """The server gave an answer, and it was not 200."""


class Interrupted(InputError):
    """The connection failed, before or after the server had `answered`."""

    answered = False


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_: object, **__: object) -> None:
        return None


class Fetch:
    def __init__(self, url: str, timeout_s: float, follows_redirects: bool) -> None:
        self._url, self._timeout_s = url, timeout_s
        self._opener = urllib.request.build_opener(*([] if follows_redirects else [_NoRedirects]))
        self._asked: set[str] = set()
        self._room, self._answered = MAX_BYTES, False
        self._deadline = time.monotonic() + _LIST_TIMEOUTS * timeout_s

    def pages(self) -> list[bytes]:
        pages: list[bytes] = []
        url = self._url
        while url:
            self._asked.add(url)
            try:
                data, links, found_at = self._get(url)
                url = self._next(found_at, _next_in_links(links) or _next_in_body(data))
            except InputError as error:
                page = f"page {len(self._asked)} of " * bool(pages)
                error.args = (f"cannot fetch {page}{plain(self._url, 200)}: {error}",)
                raise
            pages.append(data)
        return pages

    def _next(self, url: str, link: str) -> str:
        if not link:
            return ""
        try:
            here, there = urlsplit(url), urlsplit(urljoin(url, link))
        except ValueError:
            raise InputError(f"its next page, {plain(link, 200)}, is not a valid URL") from None
        if there.netloc.lower() != here.netloc.lower():
            raise InputError(f"its next page is on another server: {plain(link, 200)}")
        following = there._replace(scheme=here.scheme).geturl()  # behind a proxy it may say http
        if following in self._asked:
            raise InputError("its pages go round in a circle")
        if len(self._asked) >= _MOST_PAGES or time.monotonic() > self._deadline:
            raise InputError("it has too many pages; ask for fewer satellites")
        return following

    def _get(self, url: str) -> tuple[bytes, str, str]:
        """The body, the Link header, and the address after any redirects."""
        try:
            request = urllib.request.Request(url, headers={"User-Agent": "gr-satpoint"})
            with self._opener.open(request, timeout=self._timeout_s) as response:
                self._answered = True
                data = self._body(response, self._room)
                self._room -= len(data) + (response.length or 0)
                if self._room >= 0 and response.length:
                    raise ConnectionError("the download was cut short")
        except urllib.error.HTTPError as error:
            with error:
                raise Refused(self._refusal(url, error)) from None
        except (OSError, ValueError, http.client.HTTPException) as error:
            failure = Interrupted(plain(getattr(error, "reason", error), 200))
            failure.answered = self._answered
            raise failure from None
        if self._room < 0:
            raise too_large("it")
        return data, ",".join(response.headers.get_all("Link", ())), response.url

    def _body(self, response: Any, most_bytes: int) -> bytes:
        """Stops as soon as it is known to be longer."""
        data, deadline = bytearray(), time.monotonic() + _PAGE_TIMEOUTS * self._timeout_s
        while len(data) + (response.length or 0) <= most_bytes:
            if not (chunk := response.read1(1 << 20)):
                break
            data += chunk
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
        return bytes(data)

    def _refusal(self, url: str, error: urllib.error.HTTPError) -> str:
        status = f"HTTP {error.code} {plain(error.reason)}".strip()
        with contextlib.suppress(OSError, ValueError, http.client.HTTPException):
            if 300 <= error.code < 400 and (address := error.headers["Location"]):
                return f"{status}: it has moved to {plain(urljoin(url, address), 300)}"
            reason = wording(self._body(error.fp, _LONGEST_REASON_BYTES))
            if reason and reason not in status:
                return f'{status}: the server says "{reason}"'
        return status


def wording(body: bytes) -> str:
    """What a person would read in a page or a note."""
    text = body[:_LONGEST_REASON_BYTES].decode(errors="replace")
    text = re.sub(r"(?is)<(head|script|style|nav)\b.*?(</\1>|\Z)|<[^<>]*>", " ", text)
    return plain(" ".join(html.unescape(text).split()), 700)


def _next_in_links(header: str) -> str:
    for address, parameters in re.findall(r"<([^<>]*)>([^<]*)", header):
        relations = re.search(r'(?i)\brel ?= ?("[^"]*|[\w-]*)', parameters)
        if relations and "next" in relations[1].strip('"').lower().split():
            return str(address).strip()
    return ""


def _next_in_body(data: bytes) -> str:
    if re.match(rb"(\xef\xbb\xbf)?\s*\{", data) and b'"next"' in data:
        with contextlib.suppress(ValueError, RecursionError):
            if isinstance(link := json.loads(data).get("next"), str):
                return link
    return ""


def joined_entries(pages: list[bytes], origin: str) -> bytes | None:
    """Pages of JSON as one list; None if the first is not JSON."""
    entries: list[Any] = []
    for number, page in enumerate(pages, 1):
        text = decode(page, origin)
        if number == 1 and text.lstrip()[:1] not in ("[", "{"):
            return None
        try:
            document = json.loads(text)
        except (ValueError, RecursionError):
            document = None
        listed = document.get("results") if isinstance(document, dict) else document
        if not isinstance(listed, list):
            raise InputError(f"page {number} of {origin} is not a list in JSON")
        entries += listed
    return json.dumps(entries).encode()
