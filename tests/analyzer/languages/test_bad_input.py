import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.analyze import analyze
from analyzer.languages.braces import parsing
from tests.analyzer.languages.samples import WRAPPERS, facts_of, function, names_in
from tests.analyzer.languages.test_counting import OWN
from tests.analyzer.languages.test_names import CASES

JUDGED = ["csharp", "go", "java", "javascript", "rust", "typescript", "tsx"]


@pytest.mark.parametrize("language", JUDGED)
@pytest.mark.parametrize(
    "line", ["x = ;", "g(1;", "g(1 2);", "x = a b c;", 'g("open);', "x = = 1;"]
)
def test_a_plain_syntax_error_is_an_error(language, line):
    facts = facts_of(language, WRAPPERS[language] % line)
    assert (facts.status, facts.units) == ("error", ())
    assert facts.problem.reason.startswith("syntax error")
    assert facts.problem.line in (1, 2)


@pytest.mark.parametrize("language", ["c", "cpp"])
def test_what_a_macro_could_make_valid_is_never_an_error(language):
    facts = facts_of(language, "int f() { x = ; }\nint g() {}")
    assert (facts.status, facts.problem.line, facts.units[-1].name) == ("partial", 1, "g")


@pytest.mark.parametrize("language", WRAPPERS)
def test_a_merge_conflict_is_an_error_in_every_language(language):
    body = "<<<<<<< ours\ng();\n=======\nh();\n>>>>>>> theirs"
    problem = facts_of(language, WRAPPERS[language] % body).problem
    assert (problem.reason, problem.line) == ("syntax error: a merge conflict", 2)


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("csharp", "class A { void F() { int async = 1; async++; *(p + 1) = 2; } }"),
        ("go", 'package p; var a, b = new(1 + 2), new("a")'),
        ("go", "package p; func (r *R) Map[T any](f func() T) {}"),
        ("java", "import module java.base; class A {}"),
        ("java", "class A { A(int x) { check(x); super(x); } }"),
        ("java", "class A { void f(String @Nullable ... a) {} }"),
        ("javascript", 'import a from "./a.json" assert { type: "json" };'),
        ("javascript", "// @flow\nfunction f(a: ?string) {}"),
        ("rust", 'fn f() { let a = str![["x"]]; }'),
        ("rust", 'unsafe extern "C" { pub safe fn f(x: i32); }'),
        ("tsx", 'const a = <a href="?a=1&b=2">Tom & Jerry, it\'s "us"</a>;'),
        ("typescript", "interface A<in out T> {}"),
        ("typescript", 'export type * from "a"; const b = f<typeof import("a")>();'),
    ],
)
def test_valid_code_that_the_grammar_refuses_is_only_partial(language, source):
    assert facts_of(language, source).status == "partial"


def test_a_comment_waives_a_syntax_error():
    source = "function f() { x = ; }\n"
    assert "`faultcast: ignore[syntax]`" in facts_of("javascript", source).problem.reason
    assert names_in("javascript", source + "// faultcast: ignore[syntax] new", "partial") == ["f"]


@pytest.mark.parametrize("language", WRAPPERS)
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(("Größe", "cp1252"), ("Размер", "cp1251"), ("表", "cp932"), ("\x81", "latin-1")),
        *(("Größe", "utf-8-sig"), ("Größe", "utf-16")),
    ],
)
def test_the_encoding_and_the_line_ends_change_no_figure(language, text, encoding):
    source = WRAPPERS[language] % f'// {text}\nif (a) {{ g("{text}"); }}'
    saved = source.replace("\n", "\r\n").encode(encoding)
    assert analyze(saved, language) == analyze(source.encode(), language)


@pytest.mark.parametrize("language", WRAPPERS)
def test_long_chains_need_no_recursion(language):
    branches = " else ".join(["if (a == 1) { g(); }"] * 1200)
    body = f"{branches}\nx = {' + '.join('a' * 1200)};\ny = {' && '.join('a' * 1200)};"
    unit = analyze((WRAPPERS[language] % body).encode(), language).units[1]
    assert (unit.cyclomatic, unit.nesting) == (2400, 1)


@pytest.mark.parametrize(("language", "link"), [("javascript", "?.b()"), ("rust", ".b()?")])
def test_long_optional_chains_need_no_recursion(language, link):
    assert function(language, "a" + link * 1200 + ";").cyclomatic == 1201


@pytest.mark.parametrize("language", WRAPPERS)
def test_deep_nesting_is_refused(language):
    facts = facts_of(language, WRAPPERS[language] % ("if (a) {" * 500 + "}" * 500))
    assert facts.problem.reason.startswith("nested more than")


def test_a_parse_that_takes_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(parsing, "_SECONDS", -1)
    assert facts_of("java", "/* " * 3000).problem.reason.startswith("too tangled")


SAMPLES = [(language, source) for language, (source, _) in CASES.items()]
SAMPLES += [(language, WRAPPERS[language] % body) for language, body, *_ in OWN]


@given(st.sampled_from(SAMPLES), st.data())
def test_damaged_code_never_crashes_and_its_graphs_stay_sound(sample, data):
    language, source = sample
    for _ in range(5):
        start = data.draw(st.integers(0, len(source)))
        damaged = source[:start] + source[start + data.draw(st.integers(1, 12)) :]
        for unit in facts_of(language, damaged + "// faultcast: ignore[syntax]").units:
            assert unit.cyclomatic == unit.detail.graph.cyclomatic >= 1
