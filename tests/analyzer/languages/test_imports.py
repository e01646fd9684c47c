import pytest

from analyzer.analyze import analyze
from analyzer.imports import resolve_imports
from analyzer.languages import language_of

# Each file: its content, then the files that it depends on.
TREES = {
    "c": {
        "src/unix/a.c": [
            '#include "b.h"\n#include "../c.h"\n#include <lib.h>\n#include <time.h>\n',
            *("include/lib.h", "src/c.h", "src/unix/b.h"),
        ],
        "src/unix/b.h": [""],
        "src/win/b.h": ['#include "c.h"\n', "src/c.h"],
        "src/c.h": ['#include "b.h"\n'],
        "src/time.h": ["class A {};"],
        "include/lib.h": [""],
    },
    "scripts": {
        "src/a.ts": [
            'import b from "./b.js"; export * from "./c"; import "react"; import "@/d/e"',
            *("src/b.ts", "src/c/index.tsx", "src/d/e.js"),
        ],
        "src/b.ts": ['import x = require("@org/shared")', "packages/shared/src/index.ts"],
        "src/c/index.tsx": ['const a = await import("..//a")', "src/a.ts"],
        "src/d/e.js": ['require("../b").x?.y; require(name)', "src/b.ts"],
        "src/react.js": [""],
        "packages/shared/src/index.ts": [""],
    },
    "go": {
        "main.go": [
            'package main; import ("net/http"; a "x.org/m/v2/a"; "x.org/m/v2/a/b"; "y.org/a")',
            *("a/b/b.go", "a/one.go", "a/two.go"),
        ],
        "a/one.go": ["package a"],
        "a/two.go": ["package a"],
        "a/one_test.go": ['package a; import "x.org/m/v2"', "main.go"],
        "a/b/b.go": ["package b"],
        "http/http.go": ["package http"],
    },
    "rust": {
        "my-lib/src/lib.rs": ["mod a; use std::b;", "my-lib/src/a.rs"],
        "my-lib/src/a.rs": ["mod b; mod tests { use super::*; }", "my-lib/src/a/b.rs"],
        "my-lib/src/a/b.rs": [
            "use crate::{c::{self, D as E}}; use super::F;",
            *("my-lib/src/a.rs", "my-lib/src/c/mod.rs"),
        ],
        "my-lib/src/c/mod.rs": ["use crate::Top;", "my-lib/src/lib.rs"],
        "my-lib/tests/it.rs": [
            "mod common; use my_lib::a::F;",
            *("my-lib/src/a.rs", "my-lib/tests/common/mod.rs"),
        ],
        "my-lib/tests/common/mod.rs": [""],
    },
    "java": {
        "p/A.java": [
            "package p; import static q.C.x; import r.*; class A { B b; D d; }",
            *("p/B.java", "q/C.java", "r/D.java"),
        ],
        "p/B.java": ["package p; class B { D d; }"],
        "q/C.java": ["package q; enum C {}"],
        "r/D.java": ["package r; interface D {}"],
        "r/E.java": ["package r; class E {}"],
    },
    "csharp": {
        "A.cs": ["using Q; namespace P.In; class A { B b; C c; D d; }", "B.cs", "C.cs", "D.cs"],
        "B.cs": ["namespace P { class B { C c; } }"],
        "C.cs": ["namespace Q; record C;"],
        "D.cs": ["namespace R; struct D {}"],
        "Usings.cs": ["global using R;"],
    },
    "notebook": {
        "a.ipynb": ['{"cells": [{"cell_type": "code", "source": "import b"}]}', "b.py"],
        "b.py": ["import a"],
    },
}


@pytest.mark.parametrize("tree", TREES.values(), ids=TREES)
def test_imports_are_resolved_to_the_files_of_the_tree(tree):
    files = {path: analyze(row[0].encode(), language_of(path)) for path, row in tree.items()}
    assert resolve_imports(files) == {path: tuple(row[1:]) for path, row in tree.items()}
