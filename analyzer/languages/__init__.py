"""The languages that we read. Each is a module here with a `LANGUAGE`, loaded when needed."""

import importlib
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analyzer.languages.language import Language

LANGUAGE_BY_ENDING = {".py": "python", ".pyw": "python"}


def language_of(path: str) -> str | None:
    """The name of a file's language, by its ending."""
    return LANGUAGE_BY_ENDING.get(os.path.splitext(path)[1].lower())


def load_language(name: str) -> "Language":
    language: Language = importlib.import_module(f"{__name__}.{name}").LANGUAGE
    return language
