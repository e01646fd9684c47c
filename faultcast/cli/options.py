"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

_Command = TypeVar("_Command", bound=Callable[..., Any])


def format_option(*choices: str) -> Callable[[_Command], _Command]:
    """`--format`, passed as `output_format`: None unless given. See `choose_format`."""
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(choices, case_sensitive=False),
        help=f"Default: by the -o file's ending, else {choices[0]}.",
    )


def choose_format(given: str | None, output: Path | None, *choices: str) -> str:
    """The format asked for, else the one that the output file is named for, else the first."""
    ending = output.suffix.lower().lstrip(".") if output else ""
    named = {"htm": "html", "md": "markdown", "mmd": "mermaid", "gv": "dot"}.get(ending, ending)
    return given or (named if named in choices else choices[0])


output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, readable=False, path_type=Path),
    help="Write the result to this file.",
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Processes to use. Default: all cores."
)
cache_option = click.option(
    "--cache/--no-cache", default=None, help="Reuse earlier results for unchanged files."
)
