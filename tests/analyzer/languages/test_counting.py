import pytest

from tests.analyzer.languages.samples import WRAPPERS, facts_of, function, units_of

C_LIKE = ("c", "cpp", "csharp", "java", "javascript", "typescript")
COMMON = [
    ("g();", 1, 0),
    ("if (a) g(); else if (b) h(); else i();", 3, 3),
    ("if (a) { g(); } else { if (b) h(); }", 3, 4),
    ("if (a && b && c || !(d && e)) g();", 6, 4),
    ("x = a ? 1 : b ? 2 : 3;", 3, 3),
    ("for (i = 0; i < 9; i++) { if (i == a) continue; g(); }", 3, 3),
    ("for (;;) { if (g()) break; }", 2, 3),
    ("while (true) { g(); }", 1, 1),
    ("do { g(); } while (a && b);", 3, 2),
    ("switch (a) { case 1: case 2: g(); break; default: h(); break; }", 3, 1),
    ("return f(a - 1);", 1, 1),
    ("return b.f(a);", 1, 0),
]
OWN = [
    ("c", "again: g(); if (a) goto again;", 2, 2),
    ("c", "x = a ?: b;", 2, 1),
    ("c", "__try { g(); } __except (1) { h(); }", 2, 1),
    ("cpp", "for (auto &x : xs) if (int y = g(x); y and not a) h();", 4, 4),
    ("cpp", "try { g(); } catch (const A &) { throw; } catch (...) { h(); }", 3, 2),
    ("cpp", "static_assert(A && B); g<A || B>(); auto &&x = a;", 1, 0),
    ("csharp", "x = a?.b.c?[0] ?? d; y ??= 1;", 5, 0),
    ("csharp", "return a switch { 1 or 2 => 1, int n when n > 9 => 2, _ => 3 };", 4, 1),
    ("csharp", "switch (a) { case var b when c: g(); break; case var d: break; }", 2, 1),
    ("csharp", "try { g(); } catch (E e) when (a) { h(); } finally { i(); }", 3, 1),
    ("csharp", "foreach (var x in xs) { using (x) lock (a) g(); }", 2, 1),
    ("csharp", 'x = $"{(a ? 1 : 2)} of {b:x}";', 2, 1),
    ("go", "if x := g(); x > 0 && a > 0 { h() } else if y := g(); y > 0 { h() }", 4, 3),
    ("go", "switch { case a > 0 || b: g(); case c: h(); default: }", 4, 2),
    ("go", "switch x := a.(type) { case int, string: g(x); case nil: }", 3, 1),
    ("go", "select { case <-a: g(); case b <- 1: h() }", 2, 1),
    ("go", "select { case <-a: g(); case b <- 1: h(); default: }", 3, 1),
    ("go", "for range xs { defer g() }; for i := 0; ; i++ { go h() }", 2, 2),
    ("java", "for (var x : xs) assert x > 0 : a;", 3, 1),
    ("java", "return switch (a) { case 1, 2 -> 1; case B b when c -> 2; default -> 3; };", 4, 1),
    ("java", "try (var r = g()) { h(); } catch (A | B e) { i(); } finally { j(); }", 2, 1),
    ("javascript", "x = a?.b?.(c)?.[0] ?? d; y ||= 1; z &&= 2;", 7, 2),
    ("javascript", "for (const k in a) for await (const x of k) g(x);", 3, 3),
    ("javascript", "return `${a ? 1 : 2}` + /a||b?.c/.source + 'a?.b';", 2, 1),
    ("javascript", "return <ul>{a && <li x={b ? 1 : 2}>or ?? if</li>}</ul>;", 3, 2),
    ("tsx", "return <A<B> x={a?.b!.c} />;", 2, 0),
    ("typescript", "type T = A extends B ? 1 : 2; let x: { a?: T } = <T>a?.();", 2, 0),
    ("rust", "match a { 1 | 2 => 1, n if n > 9 => 2, _ => 3 }", 3, 1),
    ("rust", "match a { Some(x) => x, None => 0 }", 2, 1),
    ("rust", "if let Some(x) = a && x > 0 { g() } else { h() }", 3, 3),
    ("rust", "let Some(x) = a else { return 0 }; while let Some(y) = x.pop() { g(y) }", 3, 2),
    ("rust", "g()?.h(i()?).await?; assert!(a && b);", 4, 0),
    ("rust", "loop { select! { x = a => break, y = b => g() } } h()", 2, 1),
]


@pytest.mark.parametrize(
    ("language", "body", "cyclomatic", "cognitive"),
    [(language, *case) for language in C_LIKE for case in COMMON] + OWN,
)
def test_each_construct_adds_what_the_rules_say(language, body, cyclomatic, cognitive):
    unit = function(language, body)
    assert (unit.cyclomatic, unit.cognitive, unit.unreachable_lines) == (cyclomatic, cognitive, ())
    assert unit.detail.graph.cyclomatic == cyclomatic == 1 + len(unit.detail.cyclomatic)


def test_java_assertions_can_be_switched_off():
    assert function("java", "assert a;", count_asserts=False).cyclomatic == 1


@pytest.mark.parametrize("language", WRAPPERS)
def test_tokens_are_counted_alike_and_comments_are_not(language):
    empty = function(language, "").halstead
    unit = function(language, '/* if (a) */\n// or\ny = g(a, "{ b }\\n");')
    counts = unit.halstead
    assert (counts.operators - empty.operators, counts.operands - empty.operands) == (4, 4)
    assert (unit.sloc, unit.end_line) == (3, 5)


@pytest.mark.parametrize(
    ("language", "source", "parameters"),
    [
        ("c", "int f(void) {}", 0),
        ("c", "int (*f(int a, ...))(int b) {}", 2),
        ("cpp", "void f(int a = 1, T &&...b) {}", 2),
        ("csharp", "void f([In] int a, params int[] b) {}", 2),
        ("go", "package p; func f(a, b int, c ...string) (x, y int) {}", 3),
        ("java", "void f(A this, int a, int... b) {}", 2),
        ("javascript", "const f = a => 1", 1),
        ("typescript", "function f(this: A, {a, b}: B, c?: C, ...d: D) {}", 3),
        ("rust", "fn f(&self, #[cfg(a)] (a, b): (u8, u8)) {}", 2),
    ],
)
def test_parameters_are_counted(language, source, parameters):
    assert units_of(language, source)["f"].parameters == parameters


@pytest.mark.parametrize(
    ("language", "source", "recursive"),
    [
        ("java", "class A { int f(int a) { return this.f(a); } }", True),
        ("java", "class A { int f(int a) { return f(a, 0); } int f(int a, int b) {} }", False),
        ("javascript", "class A { f() { return f(); } }", False),
        ("javascript", "const A = { f() { return this.f(); } }", True),
        ("go", "package p; func (a *A) f() { a.f() }", True),
        ("go", "package p; func (a *A) f() { a.b.f(); f() }", False),
        ("rust", "impl A { fn f() { Self::f() } }", True),
        ("rust", "impl A { fn f() { B::f() } }", False),
    ],
)
def test_only_a_call_of_the_method_itself_is_recursion(language, source, recursive):
    assert units_of(language, source)["A.f"].cognitive == recursive


def test_rust_tests_within_a_file_are_marked_and_hold_no_predicted_faults():
    facts = facts_of(
        "rust",
        """
        #[cfg(not(test))]
        fn real() {}
        #[tokio::test]
        // Slow.
        async fn alone() {}
        #[cfg(test)]
        mod tests { fn helper() { g(|| 1) } }
        fn after() {}
        """,
    )
    tests = [unit.name for unit in facts.units if unit.test]
    assert tests == ["alone", "tests.helper", "tests.helper.<lambda>"]
    assert facts.unit_volume == sum(u.halstead.volume for u in facts.units if u.name not in tests)
