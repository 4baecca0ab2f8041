"""Downloads a file into the user's cache, with retries if the server is busy."""

from __future__ import annotations

import contextlib
import re
import time
from pathlib import Path

from ..basics.errors import InputError

#: The seconds to wait before each retry, unless the server asks for longer.
_PAUSES = (0.5, 2, 5)
_LONGEST_PAUSE = _TIMEOUT = 30
#: These HTTP statuses report a temporary fault, so a retry may succeed.
_RETRY_STATUSES = {408, 425, 429, 500, 502, 503, 504}


def download(address: str, collection: str, file: str, checksum: str) -> Path:
    """Returns the file's path in the cache, after downloading it unless it is there already."""
    import pooch

    cache, tries = Path(pooch.os_cache("rotlinks"), collection), 0
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT) if address.startswith("http") else None
    # Pooch's own retries would repeat a 404, and ignore Retry-After.
    while True:
        tries += 1
        try:
            return Path(
                pooch.retrieve(address, f"sha256:{checksum}", file, cache, downloader=downloader)
            )
        except (OSError, ValueError) as error:
            cause, least_pause = _diagnose(error)
        if least_pause is None or tries > len(_PAUSES):
            cause += f", {tries} tries" if tries > 1 else ""
            raise InputError(
                f"could not download {address} ({cause}). Put that "
                f"file at {cache / file}, or at {collection}/{file} in a folder named by the "
                "variable ROTLINKS_DATA"
            )
        time.sleep(min(max(_PAUSES[tries - 1], least_pause), _LONGEST_PAUSE))


def _diagnose(error: Exception) -> tuple[str, float | None]:
    """Returns the cause in words, and the seconds to wait, or `None` if no retry would help."""
    if "SHA256" in str(error):
        return "it is not the published file", None
    if (response := getattr(error, "response", None)) is not None:
        status, pause = response.status_code, _retry_after(response.headers.get("Retry-After", ""))
        cause = f"HTTP {status} {response.reason or ''}".strip()
        return cause, pause if status in _RETRY_STATUSES else None
    # Only a connection that broke is retried. If none was made, the user is probably offline.
    if re.search("Connection aborted|Connection broken|Read timed out", str(error)):
        return "the connection broke", 0
    return getattr(error, "strerror", None) or type(error).__name__, None


def _retry_after(header: str) -> float:
    """Returns the seconds that a Retry-After header asks for. It holds a number or a date."""
    from email.utils import parsedate_to_datetime

    if header.strip().isdecimal():
        return float(header)
    with contextlib.suppress(ValueError, OverflowError):
        return parsedate_to_datetime(header).timestamp() - time.time()
    return 0
