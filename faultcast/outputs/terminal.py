"""Tables and paragraphs for a terminal. Nothing in a cell is read as markup."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence

from faultcast.outputs.text import printable


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, align: str = "") -> str:
    """A table that fits the terminal. `align` has an `l` or `r` per column: `lrr…` by default."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for header, side in zip(headers, (align or "l").ljust(len(headers), "r"), strict=True):
        grid.add_column(
            Text(printable(header)), justify="left" if side == "l" else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=terminal_width(), color_system=None, force_jupyter=False)
    with console.capture() as captured:
        console.print(grid)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())


def paragraph(text: str) -> str:
    """Text wrapped to the terminal, with paths and flags kept whole."""
    width = min(terminal_width(), 100)
    return textwrap.fill(printable(text), width, break_long_words=False, break_on_hyphens=False)


def terminal_width() -> int:
    return max(40, shutil.get_terminal_size((100, 24)).columns)


def warn(message: str) -> None:
    if sys.stderr is not None:  # or `print` would put it among the results
        print(f"faultcast: {printable(message)}", file=sys.stderr)
