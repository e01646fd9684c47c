"""The Jinja environment of every page. Whatever a template prints is escaped."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from faultcast.outputs import text
from faultcast.version import __version__

_PACKAGE = Path(__file__).resolve().parents[2]


def render(template: str, /, **context: object) -> str:
    return environment().get_template(template).render(context)


@cache
def environment() -> Environment:
    # A wheel carries the templates inside the package; a checkout has them beside it.
    folder = _PACKAGE / "templates"
    jinja = Environment(
        loader=FileSystemLoader(folder if folder.is_dir() else _PACKAGE.parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    for shown in (text.number, text.reliability, text.interval, text.plural, text.printable):
        jinja.filters[shown.__name__] = shown
    jinja.globals.update(version=__version__, plotly_script=plotly_script)
    return jinja


def plotly_script() -> Markup:
    """The installed plotly.js, for the inside of a script element."""
    from plotly.offline import get_plotlyjs

    return Markup(get_plotlyjs().replace("</script", r"<\/script"))
