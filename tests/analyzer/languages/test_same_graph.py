"""One algorithm, written as each language would have it."""

import json

import pytest

from tests.analyzer.languages.samples import units_of

PYTHON = """
def search(items, n, wanted):
    low = 0; high = n - 1
    while low <= high:
        middle = (low + high) // 2
        if items[middle] < 0 or items[middle] > 99:
            break
        if items[middle] == wanted and middle > 0:
            return middle
        elif items[middle] < wanted:
            low = middle + 1
            continue
        else:
            high = middle - 1
        log(low)
    return -1
"""
BRACES = """
%(head)s {
    %(var)s low = 0; %(var)s high = n - 1;
    while (low <= high) {
        %(var)s middle = (low + high) / 2;
        if (items[middle] < 0 || items[middle] > 99)
            break;
        if (items[middle] == wanted && middle > 0) {
            return middle;
        } else if (items[middle] < wanted) {
            low = middle + 1;
            continue;
        } else {
            high = middle - 1;
        }
        log(low);
    }
    return -1;
}
"""
GO = """
package p
func search(items []int, n, wanted int) int {
    low, high := 0, n-1
    for low <= high {
        middle := (low + high) / 2
        if items[middle] < 0 || items[middle] > 99 {
            break
        }
        if items[middle] == wanted && middle > 0 {
            return middle
        } else if items[middle] < wanted {
            low = middle + 1
            continue
        } else {
            high = middle - 1
        }
        log(low)
    }
    return -1
}
"""
RUST = """
fn search(items: &[i32], n: i32, wanted: i32) -> i32 {
    let (mut low, mut high) = (0, n - 1);
    while low <= high {
        let middle = (low + high) / 2;
        if items[middle] < 0 || items[middle] > 99 {
            break;
        }
        if items[middle] == wanted && middle > 0 {
            return middle;
        } else if items[middle] < wanted {
            low = middle + 1;
            continue;
        } else {
            high = middle - 1;
        }
        log(low);
    }
    return -1;
}
"""
_C = BRACES % {"head": "int search(int *items, int n, int wanted)", "var": "int"}
_JAVA = BRACES % {"head": "int search(int[] items, int n, int wanted)", "var": "var"}
_SCRIPT = BRACES % {"head": "function search(items, n, wanted)", "var": "let"}
_TYPED = BRACES % {"head": "function search(items: T[], n: number, wanted: T)", "var": "let"}
SOURCES = {
    "python": PYTHON,
    "notebook": json.dumps({"cells": [{"cell_type": "code", "source": PYTHON}]}),
    "c": _C,
    "cpp": _C,
    "csharp": _JAVA,
    "java": _JAVA,
    "javascript": _SCRIPT,
    "typescript": _TYPED,
    "tsx": _TYPED,
    "go": GO,
    "rust": RUST,
}


@pytest.mark.parametrize("language", SOURCES)
def test_one_algorithm_gives_the_same_graph_and_complexity_in_each_language(language):
    unit = units_of(language, SOURCES[language])["search"]
    edges = {(edge.source, edge.target, edge.label) for edge in unit.detail.graph.edges}
    assert edges == {
        (0, 1, ""),
        *((1, 2, "loop"), (1, 11, "done")),
        *((2, 4, "true"), (2, 3, "false"), (3, 4, "true"), (3, 5, "false"), (4, 11, "break")),
        *((5, 6, "true"), (5, 8, "false"), (6, 7, "true"), (6, 8, "false"), (7, 12, "return")),
        *((8, 9, "true"), (8, 10, "false"), (9, 1, "continue"), (10, 1, "")),
        (11, 12, "return"),
    }
    assert (unit.cyclomatic, unit.cognitive, unit.nesting, unit.parameters) == (7, 9, 2, 3)
