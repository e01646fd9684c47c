"""Where is the risk, and why: the tables of files and functions, and what lies behind each row."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from faultcast.architecture.results import FunctionReliability
from faultcast.outputs.html.listings import MOST_LINES, Listings, UnitKey, list_functions
from faultcast.outputs.html.sheets import Column, Place, Row, Sheet, place
from faultcast.outputs.rounding import percent
from faultcast.outputs.text import interval, number, plural, printable, reliability
from faultcast.reporting.results import ReportDocument, Workings
from faultcast.scanning.ranking import RANKINGS, ranked_files, ranked_functions
from faultcast.scanning.results import FileResult, FunctionResult

MOST_FILES, MOST_FUNCTIONS = 5_000, 12_000
_FIRST_PLACES = 5
_PAGE = 10
_figure = lru_cache(maxsize=4096, typed=True)(number)  # most cells are small counts

# The page's script reads these columns by position.
_COLUMNS = (
    Column("Expected fixes", meaning="Bug-fix commits that are expected to touch it."),
    Column("90% range", meaning="Nine times in ten, the real count falls in this range."),
    Column("Chance of a fix", meaning="The chance of at least one such commit."),
    Column("Per 1,000 lines", meaning="Fault density: sort by it if review time is short."),
    Column("Lines", meaning="Lines of code, without blank lines, comments and docstrings."),
    Column("Cyclomatic", meaning="One, plus one for each decision. A file adds up its functions."),
    Column("Cognitive", meaning="How hard the flow is to follow: nested decisions count more."),
    Column("Why", "text"),
)
FACTS: dict[str, dict[Column, Callable[[FunctionResult, FunctionReliability], str]]] = {
    "Complexity": {
        Column("Nesting", meaning="How deep its branches and loops go."): (
            lambda it, _: _figure(it.nesting)
        ),
        Column("Parameters"): lambda it, _: _figure(it.parameters),
        Column("Maintainability", meaning="From 0 to 100, by size and complexity; high is good."): (
            lambda it, _: f"{it.maintainability:.0f}"
        ),
    },
    "Halstead counts": {
        Column("Operators", meaning="Keywords and punctuation: all of them, and distinct ones."): (
            lambda it, _: f"{it.halstead.operators:,} ({it.halstead.distinct_operators:,})"
        ),
        Column("Operands", meaning="Names and literals: all of them, and distinct ones."): (
            lambda it, _: f"{it.halstead.operands:,} ({it.halstead.distinct_operands:,})"
        ),
        Column("Volume", meaning="The size in bits: tokens × log₂ of the distinct tokens."): (
            lambda it, _: _figure(it.halstead.volume)
        ),
        Column("Difficulty", meaning="Grows with distinct operators and with reused operands."): (
            lambda it, _: _figure(it.halstead.difficulty)
        ),
        Column("Initial faults", meaning="Volume ÷ 3,000: a textbook guess, easily off tenfold."): (
            lambda it, _: _figure(it.initial_faults.value)
        ),
    },
    "Reliability of one call": {
        Column("Its own code", meaning="The chance that no fault in its blocks fires."): (
            lambda _, it: reliability(it.own_reliability)
        ),
        Column("With callees", meaning="The same, with all that it calls in this code."): (
            lambda _, it: reliability(it.reliability)
        ),
        Column("Calls a run", meaning="How often one run of the program calls it."): (
            lambda _, it: _figure(it.calls)
        ),
    },
}


@dataclass(frozen=True, slots=True)
class FirstPlace:
    file: FileResult
    place: Place
    function: Place | None


@dataclass(frozen=True, slots=True)
class Risk:
    """`details` follows the rows of `functions`: each one's facts, and its listing if any."""

    first: Sequence[FirstPlace]
    files: Sheet
    functions: Sheet
    details: Sequence[object]
    about_files: dict[str, str]
    rows_left_out: str
    listings_left_out: str


def risk_view(report: ReportDocument, workings: Workings) -> Risk:
    files, all_functions = ranked_files(report), ranked_functions(report)
    first = [_first_place(file) for file in files[:_FIRST_PLACES]]
    featured = {each.function[:2] for each in first if each.function}
    featured |= (
        {place(s.path, s.name)[:2] for s in report.structure.test_next}
        if report.structure
        else set()
    )
    kept = {file.path for file in files[:MOST_FILES]}
    functions: list[tuple[Place, FunctionResult, UnitKey]] = []
    positions = {id(each): i for file in files for i, each in enumerate(file.functions)}
    for file, function in all_functions:
        where = place(file.path, function.name, function.line)
        if file.path in kept and (len(functions) < MOST_FUNCTIONS or where[:2] in featured):
            functions.append((where, function, (file.path, positions[id(function)])))
    by_need = sorted(functions, key=lambda each: each[0][:2] not in featured)
    listings = list_functions(workings, [key for _, _, key in by_need])
    readers = [read for group in FACTS.values() for read in group.values()]
    details = []
    for _, function, (path, index) in functions:
        modelled = workings.architecture.files[path].functions[index]
        facts = [read(function, modelled) for read in readers]
        details.append((function.end_line, facts, listings.by_unit.get((path, index))))
    file_rows = [_row(place(file.path), file) for file in files[:MOST_FILES]]
    function_rows = [_row(where, function) for where, function, _ in functions]
    cut = len(functions) < len(all_functions)
    return Risk(
        first,
        Sheet("Files", (Column("File", "name"), *_COLUMNS), file_rows, _PAGE),
        Sheet("Functions", (Column("Function", "name"), *_COLUMNS), function_rows, _PAGE),
        details,
        {printable(file.path): _about(file) for file in files[:MOST_FILES]},
        cut
        * (
            f"To keep this page small, it has the riskiest {len(file_rows):,} of "
            f"{plural(len(files), 'file')} and {len(functions):,} of "
            f"{plural(len(all_functions), 'function')}. --format json has them all."
        ),
        " ".join(_left_out(listings, len(functions))),
    )


def _first_place(file: FileResult) -> FirstPlace:
    named = [each for each in file.functions if each.kind != "module" and not each.test]
    worst = max(named, key=RANKINGS["total"], default=None)
    return FirstPlace(file, place(file.path), worst and place(file.path, worst.name, worst.line))


def _row(where: Place, it: FileResult | FunctionResult) -> Row:
    return (
        where,
        _figure(it.expected_fixes.value),
        interval(it.expected_fixes),
        percent(it.fix_probability),
        _figure(1000 * RANKINGS["density"](it)),
        _figure(it.sloc),
        _figure(it.cyclomatic),
        _figure(it.cognitive),
        ", ".join(it.reasons),
    )


def _about(file: FileResult) -> str:
    parts = []
    if (past := file.history) and past.commits:
        parts.append(
            f"It has had {plural(past.commits, 'commit')} by {plural(past.authors, 'author')}, "
            f"{past.fixes:,} of them to fix bugs; the last was on {past.last_changed}."
        )
    if file.language == "notebook":
        parts.append("Lines count through all of the notebook's code cells.")
    if file.problem:
        parts.append(f"It was read only in part: {printable(file.problem.reason)}.")
    return " ".join(parts)


def _left_out(listings: Listings, functions: int) -> Iterator[str]:
    listed = len(listings.by_unit)
    if listed < functions:
        yield (
            f"To keep this page small, only the riskiest {listed:,} of "
            f"{plural(functions, 'function')} have their source and graph."
        )
    if listings.without_colour:
        yield (
            f"To save time, only the riskiest {listed - listings.without_colour:,} functions have "
            "their syntax coloured."
        )
    if any(len(each.lines or ()) == MOST_LINES for each in listings.by_unit.values()):
        yield f"Listings stop after {MOST_LINES:,} lines."
