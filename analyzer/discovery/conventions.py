"""What names and headers tell about a file: test, vendored or generated."""

import re

VENDORED_FOLDERS = frozenset(
    {
        *("vendor", "_vendor", "vendored", "_vendored", "third_party", "third-party"),
        *("thirdparty", "3rdparty", "node_modules", "bower_components", "site-packages"),
        *("dist-packages", "__pypackages__"),
    }
)
TOOL_FOLDERS = frozenset(
    {
        *(".git", ".hg", ".svn", ".tox", ".nox", ".eggs", "__pycache__", ".ipynb_checkpoints"),
        *(".mypy_cache", ".pytest_cache", ".ruff_cache", ".hypothesis"),
    }
)
"""Never a project's source, and not worth a mention."""
ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")

_TEST_PATH = re.compile(
    r"(^|/)([Tt]ests?|testing|testutils)/|(^|/)(test_[^/]*|[^/]*_tests?|tests?|conftest)\.py$"
)
_GENERATED_PATH = re.compile(r"_pb2(_grpc)?\.py$")
_HEADER_BYTES = 2000
_LEADING_COMMENTS = re.compile(
    rb"""(?:\xef\xbb\xbf)? (?: \s | \#.* | //.* | /\*[\s\S]*?(?:\*/|\Z)
        | r?\"\"\"[\s\S]*?(?:\"\"\"|\Z) )*""",
    re.VERBOSE,
)
# At the start of a line, so that prose about generated code does not hide a file.
_GENERATED_HEADER = re.compile(
    rb"""^[\s\#/*"!-]* (?: @generated\b | <auto-?generated
        | (?:code\ |auto-?|automatically\ )?generated\b.*\bdo\ not\ (?:edit|modify)
        | do\ not\ (?:edit|modify)\b.*generated
        | (?:auto-?|automatically\ )generated\ (?:by|from|file)\b
        | generated\ by\ (?:django|cython|the\ protocol\ buffer|the\ grpc)
        | this\ (?:file|module|code)\ (?:is|was|has\ been)\ (?:auto-?|automatically\ )?generated\b
    )""",
    re.VERBOSE | re.IGNORECASE | re.MULTILINE,
)


def is_test_path(path: str) -> bool:
    return _TEST_PATH.search(path) is not None


def is_vendored_path(path: str) -> bool:
    return not VENDORED_FOLDERS.isdisjoint(path.split("/")[:-1])


def is_generated_path(path: str) -> bool:
    return _GENERATED_PATH.search(path) is not None


def is_generated(content: bytes, language: str) -> bool:
    """Whether the comments before the first code say so."""
    header = _LEADING_COMMENTS.match(content, 0, _HEADER_BYTES)
    return header is not None and _GENERATED_HEADER.search(header[0]) is not None
