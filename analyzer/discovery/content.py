"""Reads the chosen files, from the disk or from git's objects."""

import os
import stat
from collections.abc import Iterator, Sequence

from analyzer.discovery.tree import SourceFile
from analyzer.facts import Problem
from analyzer.git import Repository

MAX_FILE_BYTES = 10 * 2**20
_TOO_LARGE = Problem(f"larger than {MAX_FILE_BYTES // 2**20} MiB; split it or exclude it")


def read_contents(
    files: Sequence[SourceFile], repository: Repository | None
) -> Iterator[bytes | Problem]:
    """The content of each file, in order, or why it cannot be had."""
    wanted = [file.blob for file in files if file.blob]
    blobs = repository.read_blobs(wanted) if repository else iter(())
    for file in files:
        content = next(blobs) if file.blob else _read(file)
        if content is None:
            yield Problem("this partial clone lacks the file's content; fetch it or clone in full")
        else:
            too_large = isinstance(content, bytes) and len(content) > MAX_FILE_BYTES
            yield _TOO_LARGE if too_large else content


def _read(file: SourceFile) -> bytes | Problem:
    try:
        status = os.stat(file.location)
        if not stat.S_ISREG(status.st_mode):  # opening a pipe would wait for ever
            return Problem("not a regular file; remove it or exclude it")
        if status.st_size > MAX_FILE_BYTES:
            return _TOO_LARGE
        with open(file.location, "rb") as opened:
            return opened.read()
    except OSError as error:
        return Problem(f"cannot be read ({error.strerror}); mend its permissions or exclude it")
