"""Puts bytes in a file: checked before the work, and never half-written."""

import os
import secrets
import stat
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from netcenter._base.errors import InputError


def check_path(path: Path, flag: str, suffixes: Sequence[str], taken: Sequence[Path]) -> None:
    """Refuse an output path that is unwritable, has none of the `suffixes`, or is already `taken`.

    `flag` is the option that gave the path, which the error names.
    """
    try:
        if any(_is_same_file(path, other) for other in taken):
            raise InputError(
                f"{flag} {path} would overwrite a file that this run uses. Choose another name."
            )
        if path.suffix.lower() not in suffixes:
            raise InputError(f"{flag} {path}: the name must end in {' or '.join(suffixes)}.")
        if path.exists() and not path.is_file():
            raise InputError(f"{flag} {path} is not a file. Choose another name.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{flag} {path} is read-only. Choose another name.")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(
            f"{flag} {path}: cannot write in its folder ({error.strerror}). Choose another."
        ) from None


def _is_same_file(path: Path, other: Path) -> bool:
    if path.exists() and other.exists():
        return path.samefile(other)
    return path.resolve() == other.resolve()


def save(path: Path, data: bytes) -> None:
    """Replace the file at `path` with all of `data`, or leave it as it was.

    The data goes to an ordinary file beside it, which is closed and then renamed. Windows renames
    no open file, and there a file from a private temporary folder keeps that folder's permissions.
    """
    target = path.resolve()
    temporary = target.with_name(f".netcenter-{secrets.token_hex(8)}")
    try:
        with open(temporary, "xb") as file:
            if target.exists():
                _copy_permissions(target, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except OSError as error:
        remedy = "Choose another place."
        if isinstance(error, PermissionError):
            remedy = "Close it if another program has it open, or choose another place."
        raise InputError(f"Cannot write {path}: {error.strerror or error}. {remedy}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_permissions(old: Path, new: Path) -> None:
    """Give the `new` file the owner, group and mode of the `old`, as far as that is permitted.

    Windows has no owners to copy, and some file systems have no modes.
    """
    status = old.stat()
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(new, -1, status.st_gid)
            os.chown(new, status.st_uid, -1)
    with suppress(PermissionError):
        new.chmod(stat.S_IMODE(status.st_mode))
