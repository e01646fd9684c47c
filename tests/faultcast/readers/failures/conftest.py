import pytest

from faultcast.readers.failures.log_file import read_log_file
from faultcast.readers.failures.options import LogOptions


@pytest.fixture
def read(tmp_path):
    """Read a log from its text, with flags as keywords."""

    def from_text(text, **options):
        (tmp_path / "log").write_text(text, encoding="utf-8")
        return read_log_file(tmp_path / "log", LogOptions(**options))

    return from_text
