"""Where control goes. A body begins on line 2, and the entry block on line 1."""

import pytest

from tests.analyzer.languages.samples import edges_of, function


@pytest.mark.parametrize("language", ["c", "cpp", "java", "javascript"])
def test_a_case_falls_through_until_a_break_and_default_may_stand_anywhere(language):
    body = """
        switch (a) { case 1:
            g();
        default:
            h(); break;
        case 2:
            i(); }
        j();
    """
    assert edges_of(function(language, body)) == {
        *("1>2 case", "1>6 default", "6>6 case", "6>4 default"),
        *("2>4", "4>8 break", "6>8", "8>exit"),
    }


def test_a_go_case_ends_unless_it_says_fallthrough():
    body = "switch a { case 1:\ng(); fallthrough\ncase 2:\nh()\ndefault:\ni() }\nj()"
    assert {"2>4", "4>8", "6>8"} <= edges_of(function("go", body))


def test_a_case_inside_a_loop_of_its_switch_is_entered_from_the_switch():
    unit = function("c", "switch (a) { case 0: do {\ng();\ncase 1: h();\n} while (b); }")
    assert (unit.cyclomatic, unit.unreachable_lines) == (4, ())
    assert "1>4 case" in edges_of(unit)


def test_goto_case_goes_to_the_section_of_its_own_switch():
    body = """
        switch (a) { case 1: g(); goto case 2;
        case 2:
            h(); break; }
        switch (b) { case 2: i(); break; }
    """
    assert "2>3 goto" in edges_of(function("csharp", body))


@pytest.mark.parametrize(
    ("language", "outer", "inner", "label"),
    [
        ("java", "out: while (a)", "while (b)", "out"),
        ("javascript", "out: while (a)", "while (b)", "out"),
        ("go", "out: for a", "for b", "out"),
        ("rust", "'out: while a", "while b", "'out"),
    ],
)
def test_labelled_jumps_reach_the_outer_loop(language, outer, inner, label):
    body = f"""
        {outer} {{
            {inner} {{
                if (c) {{
                    continue {label}; }}
                break {label}; }}
            g(); }}
        h();
    """
    unit = function(language, body)
    assert {"4>2 continue", "6>8 break"} <= edges_of(unit)
    assert unit.cognitive == 1 + 2 + 3 + 1 + 1


def test_a_do_loop_runs_its_body_first_and_continue_goes_to_its_test():
    unit = function("c", "do {\nif (a)\ncontinue;\ng(); }\nwhile (b);")
    assert edges_of(unit) == {
        *("1>2", "2>4 true", "2>5 false", "4>6 continue", "5>6", "6>2 loop", "6>exit done"),
    }


def test_continue_runs_the_update_of_a_for_loop():
    unit = function("java", "for (i = 0;\ni < a;\ni++)\n{ if (b)\ncontinue;\ng(); }")
    assert {"6>4 continue", "7>4", "4>3"} <= edges_of(unit)


@pytest.mark.parametrize("language", ["javascript", "csharp"])
def test_an_optional_chain_skips_all_its_rest(language):
    unit = function(language, "x = a\n?.b\n?.c;\ng();")
    assert edges_of(unit) == {"1>3 true", "1>4 false", "3>4 true", "3>4 false", "4>4", "4>exit"}


def test_a_question_mark_in_rust_returns():
    assert edges_of(function("rust", "g()?\n.h()")) == {"1>3 true", "1>exit false", "3>exit"}


def test_yield_leaves_the_switch_expression_not_the_switch_inside_it():
    body = """
        x = switch (a) { default -> {
            switch (b) { case 1:
                yield 1; }
            yield 2; } };
        g();
    """
    assert {"3>5 leave", "5>5 leave"} <= edges_of(function("java", body))


@pytest.mark.parametrize("jump", ["return 1", "goto done"])
def test_a_jump_out_of_try_runs_the_finally_clause_on_its_way(jump):
    unit = function("csharp", f"try {{ if (a)\n{jump}; }}\nfinally {{ g(); }}\nh();\ndone: i();")
    assert [block.line for block in unit.detail.graph.blocks if block.kind == "repeat"] == [4]


def test_a_goto_within_try_does_not_run_the_finally_clause():
    unit = function("csharp", "try { again: if (g()) goto again; } finally { h(); }")
    assert all(block.kind != "repeat" for block in unit.detail.graph.blocks)


@pytest.mark.parametrize(
    ("language", "jump"),
    [
        ("c", "for (;;) g();"),
        ("cpp", "throw 1;"),
        ("csharp", "yield break;"),
        ("go", "panic(1)"),
        ("java", "try { return 1; } catch (E e) { throw e; }"),
        ("javascript", "switch (a) { default: return; }"),
        ("rust", "match a { A => return 1, B => todo!() };"),
    ],
)
def test_code_that_nothing_leads_to_is_reported(language, jump):
    assert function(language, jump + "\nh();").unreachable_lines == (3,)


@pytest.mark.parametrize(
    ("language", "body"),
    [
        ("c", "goto in; while (a) { g(); in: h(); }"),
        ("csharp", "return g(); [Pure] int g() => 1;"),
        ("typescript", "return g(); function g() {} type A = 1; interface B {}"),
        ("rust", "return 1; #[derive(A)] struct S; impl S {} const B: u8 = 1; use a::b;"),
        ("rust", "#[cfg(unix)] return 1; 2"),
        ("rust", "let x = loop { if a { break (1, 2); } }; g()"),
        ("rust", "let x = 'a: { if a { break 'a 1; } return 2; }; g()"),
    ],
)
def test_declarations_and_jump_targets_are_not_dead_code(language, body):
    assert function(language, body).unreachable_lines == ()
