"""`faultcast backtest`."""

from datetime import UTC
from pathlib import Path
from typing import Any

import click

from faultcast.cli import options
from faultcast.config.loading import resolve_settings
from faultcast.errors import FaultcastError
from faultcast.outputs.files import emit
from faultcast.outputs.json_text import to_json
from faultcast.prediction.backtest import backtest_folder
from faultcast.prediction.terminal import render_backtest

_FORMATS = ("text", "json")
until_option = click.option(
    "--until",
    type=click.DateTime(["%Y-%m-%d"]),
    callback=lambda _context, _option, day: day and day.replace(tzinfo=UTC).timestamp(),
    metavar="YYYY-MM-DD",
    help="Count the fixes made before this day (UTC). Default: up to the last commit.",
)


@click.command("backtest")
@click.argument("path", default=".", type=click.Path(readable=False, path_type=Path))
@click.option("--rev", metavar="REV", help="End at this commit, not at HEAD.")
@until_option
@options.prediction_options
@options.analysis_options
@options.format_option(*_FORMATS)
@options.output_option
def command(
    path: Path,
    rev: str | None,
    until: float | None,
    output_format: str | None,
    output: Path | None,
    **flags: Any,
) -> None:
    """Go back --months, predict from there, and compare with the fixes that followed."""
    result = backtest_folder(path, resolve_settings([path], **flags), rev, until)
    if isinstance(result, str):
        raise FaultcastError(f"{path}: {result}")
    as_json = options.choose_format(output_format, output, *_FORMATS) == "json"
    emit(to_json(result) if as_json else render_backtest(result), output)
