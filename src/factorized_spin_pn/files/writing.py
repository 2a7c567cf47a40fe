"""Write a file whole or not at all, and name it in any error."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Say which file could not be written, which the system's error does not."""
    try:
        yield
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a temporary path, whose file replaces ``path`` once it has been written."""
    target = Path(os.path.realpath(path))  # Path.resolve raises RuntimeError for a loop of links
    with naming(path):
        # A pipe or a device must not be replaced, and a file in a closed folder cannot be.
        if path.exists() and not (path.is_file() and os.access(target.parent, os.W_OK)):
            yield path
            return
        partial = target.with_name(f".{target.name[:50]}.{os.getpid()}.partial")
        try:
            if target.exists():
                partial.touch(0o600)  # private, until it has the permissions of the old file
            yield partial
            if target.exists():
                _copy_permissions(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def _copy_permissions(old: Path, new: Path) -> None:
    """Copy the group, owner, mode and access lists, as far as we and the file system may."""
    status = old.stat()
    with suppress(OSError):
        os.chown(new, -1, status.st_gid)
        os.chown(new, status.st_uid, -1)
    with suppress(OSError):
        shutil.copystat(old, new)
        os.utime(new)  # which copystat has set back
