"""A model's result as one self-contained HTML page."""

import inspect
import json
from collections.abc import Sequence
from html import escape

from faultcast.catalogue.tables import notes_of, tables_of
from faultcast.catalogue.toml_text import toml_lines
from faultcast.outputs.html.environment import render
from faultcast.outputs.html.layout import lay_out
from faultcast.outputs.json_text import to_json
from predictors.catalogue import Entry
from predictors.figures import Call, Chart, Diagram, Figure

_ROWS = 500


def result_page(entry: Entry, call: Call, figures: Sequence[Figure], notes: Sequence[str]) -> str:
    given = {name: value for name, value in call.arguments.items() if value not in (None, ())}
    plain, tables = toml_lines(given, {})
    inputs = "\n".join([*plain, *tables]).strip().split("\n")
    return render(
        "model/page.html",
        entry=entry,
        method=(inspect.getdoc(entry.function) or "").partition("\n\n")[2].split("`"),
        tables=list(tables_of(call.result, _ROWS)),
        inputs=inputs[:_ROWS],
        inputs_left_out=len(inputs[_ROWS:]),
        notes=[*notes_of(call.result), *notes],
        diagrams=[(f, lay_out(f)) for f in figures if isinstance(f, Diagram)],
        charts=[(f, _chart_data(f)) for f in figures if isinstance(f, Chart)],
    )


def _chart_data(chart: Chart) -> object:
    """Strict JSON values, with null for what is infinite or undefined."""
    series = [
        {"name": _inert(s.name), "x": list(map(_inert, s.x)), "y": list(s.y), "style": s.style}
        for s in chart.series
    ]
    labels = {"x_label": _inert(chart.x_label), "y_label": _inert(chart.y_label)}
    return json.loads(to_json({**labels, "series": series}))


def _inert(value: object) -> object:
    """Plotly reads tags in its labels."""
    return escape(value, quote=False) if isinstance(value, str) else value
