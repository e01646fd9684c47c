import os
from pathlib import Path

import pytest

from analyzer.discovery.selection import Selection
from analyzer.discovery.walk import discover
from analyzer.errors import AnalyzerError

IGNORING = {
    ".gitignore": "build/\n*.gen.py\n!keep.gen.py\n/top.py\n!\nbad\\",
    "a.py": "",
    "top.py": "",
    "x.gen.py": "",
    "keep.gen.py": "",
    "build/b.py": "",
    "pkg/.gitignore": "local.py\n!y.gen.py",
    "pkg/top.py": "",
    "pkg/local.py": "",
    "pkg/y.gen.py": "",
    "pkg/z.gen.py": "",
    "notes.txt": "",
}


def found(*paths, rev=None, insist=True, **patterns):
    selection = Selection(Path.cwd(), **patterns)
    return discover([Path(path) for path in paths or "."], selection, rev=rev, insist=insist)


def paths_of(tree):
    return [file.path for file in tree.files]


@pytest.mark.parametrize("with_git", [True, False])
def test_gitignore_holds_with_and_without_git(folder, with_git):
    folder.write(IGNORING)
    if with_git:
        folder.git("status")
    tree = found()
    assert paths_of(tree) == ["a.py", "keep.gen.py", "pkg/top.py", "pkg/y.gen.py"]
    assert tree.skipped == {"ignored_files": 4, "ignored_folders": 1}
    assert paths_of(found("pkg")) == ["top.py", "y.gen.py"]


def test_a_tracked_file_is_not_ignored(folder):
    folder.commit(files={"a.py": ""})
    folder.write({".gitignore": "*.py", "b.py": ""})
    assert paths_of(found()) == ["a.py"]


@pytest.mark.parametrize("start", ["build", "build/deep"])
def test_an_ignored_folder_can_be_named_and_has_no_history(folder, start):
    folder.commit(files={".gitignore": "build/", "build/deep/a.py": ""})
    tree = found(start)
    assert (len(tree.files), tree.repository) == (1, None)


def test_vendored_code_and_environments_are_skipped_and_counted(folder):
    folder.write(
        dict.fromkeys(["a.py", "vendor/b.py", "env/pyvenv.cfg", "env/c.py", "d_pb2.py"], "")
    )
    tree = found()
    assert paths_of(tree) == ["a.py"]
    assert tree.skipped == {"generated_files": 1, "vendored_folders": 1, "virtual_environments": 1}
    assert paths_of(found(include=["vendor/b.py"])) == ["a.py", "vendor/b.py"]
    assert paths_of(found("vendor")) == ["b.py"]


def test_excludes_hold_for_named_files_unless_we_insist(folder):
    folder.write(dict.fromkeys(["old/a.py", "old/keep.py", "vendor/b.py"], ""))
    patterns = {"exclude": ["old/*", "!old/keep.py"]}
    assert paths_of(found(**patterns)) == ["old/keep.py"]
    assert paths_of(found("old/a.py", "vendor/b.py", insist=False, **patterns)) == []
    assert paths_of(found("old/a.py", **patterns)) == ["old/a.py"]


def test_tests_are_marked_by_convention_and_by_pattern(folder):
    folder.write(
        dict.fromkeys(["latest.py", "test_a.py", "tests/b.py", "x/test/c.py", "qa/d.py"], "")
    )
    marked = [file.path for file in found(tests=["qa/", "!x/test/"]).files if file.test]
    assert marked == ["qa/d.py", "test_a.py", "tests/b.py"]


def test_links_are_not_followed(folder):
    folder.write({"pkg/a.py": ""})
    os.symlink("..", "pkg/up")
    os.symlink("loop.py", "loop.py")
    os.symlink("pkg/a.py", "twin.py")
    tree = found()
    assert (paths_of(tree), tree.skipped) == (["pkg/a.py"], {"symbolic_links": 2})


def test_a_commit_lists_what_the_work_tree_no_longer_has(folder):
    first = folder.commit(files={"old/a.py": "", "old/vendor/b.py": "", "c.py": ""})
    folder.git("rm", "-r", "old")
    folder.commit()
    assert paths_of(found("old", rev=first)) == ["a.py"]
    with pytest.raises(AnalyzerError, match="no such file or folder in commit"):
        found("old", rev="HEAD")


def test_overlapping_paths_list_a_file_once(folder):
    folder.write({"pkg/a.py": ""})
    assert paths_of(found("pkg", "pkg/a.py", "./pkg/../pkg")) == ["pkg/a.py"]
