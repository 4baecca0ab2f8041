"""Writing whole files, and finding out beforehand whether that will work."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ..basics.errors import InputError, import_error_text, memory_error_text


def check_output(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Refuses a path that cannot be written, or that is one of the inputs."""
    with _writing(path):
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file")
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist")
        if path.exists() and any(s and s.exists() and path.samefile(s) for s in inputs):
            raise InputError(f"{path}: this is an input file; choose another name for the output")
    # Only a trial shows what permissions, quotas and read-only disks allow.
    with _draft(path) as (draft, _):
        draft.write_bytes(b"\n")


def check_not_read_only(path: Path) -> None:
    """A file could be replaced all the same, and an administrator may write to any."""
    with _writing(path):
        if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            raise InputError(f"{path}: the file is read-only; unlock it, or choose another name")


def write_atomically(path: Path, content: bytes | str) -> None:
    """The file has either its old content or the new, whatever happens."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    with _draft(path) as (draft, target):
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


def write_each(writers: Iterable[Callable[[], object]]) -> None:
    """One that fails does not cost the others. The error then names each that did."""
    failures = []
    for write in writers:
        try:
            write()
        except InputError as error:
            failures.append(str(error))
        except MemoryError as error:
            failures.append(memory_error_text(error))
        except ImportError as error:
            failures.append(import_error_text(error))
    if failures:
        raise InputError("; ".join(failures))


@contextlib.contextmanager
def _draft(path: Path) -> Iterator[tuple[Path, Path]]:
    """A passing file beside the one that the path leads to, and that one."""
    check_not_read_only(path)
    with _writing(path):
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{os.urandom(6).hex()}.partial")
        try:
            yield draft, target
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None
