import pytest

from tests.analyzer.languages.samples import edges_of, facts_of, function, names_in, units_of


@pytest.mark.parametrize("language", ["c", "cpp", "csharp"])
def test_an_if_around_statements_is_a_decision_between_its_branches(language):
    unit = function(language, "#if A\nreturn 1;\n#elif B || C\ng();\n#else\nh();\n#endif\ni();")
    assert [(each.line, each.construct) for each in unit.detail.cyclomatic] == [
        (2, "#if"),
        (4, "#elif"),
    ]
    assert edges_of(unit) == {
        *("1>3 true", "3>exit return", "1>4 false", "4>5 true", "4>6 false"),
        *("5>9", "6>9", "9>exit"),
    }


def test_functions_in_every_branch_are_found_and_guards_are_no_decisions():
    source = "#ifndef H\n#define H\n#ifdef A\nint f() {}\n#else\nint g() {}\n#endif\n#endif\n"
    units = units_of("c", source)
    assert (list(units), units["<module>"].cyclomatic) == (["<module>", "f", "g"], 1)


def test_if_0_is_a_comment():
    facts = facts_of("c", "#if 0\nit's { broken\n#if A\n#endif\n#else\nint f() {}\n#endif\n")
    assert (facts.status, facts.sloc, facts.comment_lines) == ("ok", 4, 3)
    assert facts.halstead == facts_of("c", "#if 0\n#else\nint f() {}\n#endif\n").halstead


@pytest.mark.parametrize("language", ["c", "csharp"])
def test_of_two_heads_for_one_body_the_first_is_followed(language):
    source = "#if A\nint f(int a) {\n#else\nint f(long a) {\n#endif\nif (a) g(); }\nint h() {}"
    units = units_of(language, source, "partial")
    assert [(name, unit.cyclomatic) for name, unit in units.items()][1:] == [("f", 2), ("h", 1)]


def test_a_macro_for_constexpr_does_not_hide_its_if():
    assert units_of("cpp", "void f() { if CONSTEXPR (a) g(); }", "partial")["f"].cyclomatic == 2


def test_an_if_within_a_statement_adds_nothing():
    assert function("c", "g(a,\n#if A\nb,\n#endif\nc);").cyclomatic == 1


def test_a_return_that_a_build_may_lack_leaves_no_dead_code():
    body = "switch (a) {\n#if A\ncase 1: return 1;\n#else\ng();\n#endif\n}"
    assert function("c", body).unreachable_lines == ()


def test_a_macro_definition_counts_as_tokens_but_not_as_branches():
    facts = facts_of("c", '#define M(x) /* why */ \\\n  if (x) g("// no")\n')
    detail = facts.units[0].detail
    assert (facts.status, facts.cyclomatic, facts.sloc) == ("ok", 1, 2)
    assert detail.operators == {"#define": 1, "()": 3, "if": 1}
    assert detail.operands == {"M": 1, "x": 2, "g": 1, '"// no"': 1}


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("c", '/*\n#if A\n*/ char *s = "\\\n#else"; int f() {}'),
        ("cpp", 'auto s = R"x(\n#if A )"\n)x"; int f() { return 1\'000; }'),
        ("csharp", 'var s = @"\\\n#if A"; // C:\\\nint f() {}'),
    ],
)
def test_a_directive_in_a_comment_or_string_is_none(language, source):
    assert names_in(language, source) == ["f"]


@pytest.mark.parametrize(
    ("language", "source", "names"),
    [
        ("c", "EXPORT int f(void) {}\nstatic int WINAPI g(void) {}", ["f", "g"]),
        ("c", "UNUSED(static void f(int a)) {}\nint g() {}", ["f", "g"]),
        ("c", "int f() { each(x, xs) { if (x) break; } }\nint g() {}", ["f", "g"]),
        ("c", "int f() { return OWNER(a, struct b, c); }", ["f"]),
        ("cpp", "class EXPORT A : B { void f() {} };", ["A.f"]),
        ("cpp", "class A { int n GUARDED_BY(m); void f() const REQUIRES(m) {} };", ["A.f"]),
        ("cpp", "class A {\nQ_OBJECT\npublic:\nvoid f() {} };", ["A.f"]),
        ("cpp", "BEGIN_ALL\nnamespace a { void f() {} }\nEND_ALL\n", ["a.f"]),
        ("cpp", 'TEST_CASE("it works") { g(); }', ['TEST_CASE("it works")']),
    ],
)
def test_macros_make_a_file_partial_and_its_functions_are_still_found(language, source, names):
    assert names_in(language, source, "partial") == names


@pytest.mark.parametrize(
    ("source", "language"),
    [
        ("class A { void f() {} };", "cpp"),
        ("namespace a { int f(); }", "cpp"),
        ("std::string f();", "cpp"),
        ("template <class T> T f();", "cpp"),
        (
            '#ifdef __cplusplus\nextern "C" {\n#endif\nint class;\n#ifdef __cplusplus\n}\n#endif',
            "c",
        ),
        ("/*\nclass A {\n std::string */ [[gnu::unused]] int new(int template);", "c"),
    ],
)
def test_a_header_is_cpp_if_only_cpp_could_read_it(source, language):
    facts = facts_of("c", source)
    assert (facts.language, facts.status) == (language, "ok")
