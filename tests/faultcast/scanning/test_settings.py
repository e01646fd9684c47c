import json

import pytest

CODE = {"a.py": "def f():\n    assert a\n", "old/b.py": "x = 1\n"}


def scanned(run, *arguments):
    return json.loads(run("scan", "--format", "json", *arguments).stdout)


@pytest.mark.parametrize(
    ("name", "head"),
    [
        ("pyproject.toml", "[tool.other]\nmonths = 'theirs'\n[tool.faultcast]\n"),
        ("faultcast.toml", ""),
        ("faultcast.toml", "[tool.faultcast]\n"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_are_read_and_flags_win(folder, run, name, head, encoding):
    text = head + 'months = 6\r\nexclude = ["old"]\r\ncount-asserts = false\r\n'
    folder.write(CODE | {name: text.encode(encoding)})
    document = scanned(run)
    assert document["predictor"]["months"] == 6
    assert [(file["path"], file["cyclomatic"]) for file in document["files"]] == [("a.py", 2)]
    document = scanned(run, "--months", "3", "--count-asserts")
    assert (document["predictor"]["months"], document["files"][0]["cyclomatic"]) == (3, 3)


def test_a_subfolder_has_its_projects_settings(folder, run):
    folder.write({"faultcast.toml": 'exclude = ["/src/b.py"]', "src/a.py": "", "src/b.py": ""})
    assert [file["path"] for file in scanned(run, "src")["files"]] == ["a.py"]


def test_another_tools_broken_table_is_not_our_business(folder, run):
    folder.write(CODE | {"pyproject.toml": "[tool.other\n"})
    assert run("scan").exit_code == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "max-cyclomatc = 3",
            "tool.faultcast.max-cyclomatc: unknown key; did you mean 'max-cyclomatic'",
        ),
        ("months = 'six'", "months: must be a whole number"),
        ("months = 0", "months: must be from 1"),
        ("max-length = -1", "max-length: must be 0 or more"),
        ("max-length = true", "max-length"),
        ("exclude = 'old'", "exclude: must be a list"),
        ("exclude = ['!']", "exclude: Invalid"),
        ("[[tool.faultcast.overrides]]\nmax-length = 3", "overrides[0].paths: missing"),
        ("months = ", "line 2"),
    ],
)
def test_a_wrong_setting_names_the_file_and_the_key(folder, run, text, words):
    folder.write(CODE | {"pyproject.toml": f"[tool.faultcast]\n{text}\n"})
    result = run("check")
    assert result.exit_code == 2
    assert "pyproject.toml" in result.stderr
    assert words in result.stderr
