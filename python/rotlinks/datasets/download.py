"""Brings a file into the user's cache, and tries again if the server is only busy."""

from __future__ import annotations

import contextlib
import time
from pathlib import Path

from ..basics.errors import InputError

#: Seconds before each further try, unless the server asks for longer.
_PAUSES = (0.5, 2, 5)
_LONGEST_PAUSE = _TIMEOUT = 30
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}


def download(address: str, collection: str, file: str, checksum: str) -> Path:
    import pooch

    cache, tries = Path(pooch.os_cache("rotlinks"), collection), 0
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT) if address.startswith("http") else None
    while True:
        tries += 1
        try:
            return Path(
                pooch.retrieve(address, f"sha256:{checksum}", file, cache, downloader=downloader)
            )
        except (OSError, ValueError) as error:
            cause, least_pause = _diagnosis(error)
        if least_pause is None or tries > len(_PAUSES):
            cause += f", {tries} tries" * (tries > 1)
            raise InputError(
                f"could not download {address} ({cause}). Put that "
                f"file at {cache / file}, or at {collection}/{file} in a folder named by the "
                "variable ROTLINKS_DATA"
            )
        time.sleep(min(max(_PAUSES[tries - 1], least_pause), _LONGEST_PAUSE))


def _diagnosis(error: Exception) -> tuple[str, float | None]:
    """The cause in words, and how long the server asks us to wait; `None` if that will not help."""
    if "SHA256" in str(error):
        return "it is not the published file", None
    if (response := getattr(error, "response", None)) is not None:
        status, pause = response.status_code, _asked_pause(response.headers.get("Retry-After", ""))
        cause = f"HTTP {status} {response.reason or ''}".strip()
        return cause, pause if status in _PASSING_STATUSES else None
    # A connection that never came about, as when offline, is not worth waiting for.
    if any(
        sign in str(error) for sign in ("Connection aborted", "Connection broken", "Read timed out")
    ):
        return "the connection broke", 0
    return getattr(error, "strerror", None) or type(error).__name__, None


def _asked_pause(header: str) -> float:
    """Retry-After gives seconds, or a date."""
    from email.utils import parsedate_to_datetime

    if header.strip().isdecimal():
        return float(header)
    with contextlib.suppress(ValueError, OverflowError):
        return parsedate_to_datetime(header).timestamp() - time.time()
    return 0
