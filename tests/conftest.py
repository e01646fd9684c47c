"""Fixtures for all tests: a private cache, the command line, and scratch repositories."""

import os
import subprocess
import textwrap

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from faultcast.cli import cli

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _isolated_from_the_user(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FAULTCAST_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
        patch.setenv("COLUMNS", "100")
        for role in ("AUTHOR", "COMMITTER"):
            patch.setenv(f"GIT_{role}_NAME", "Test")
            patch.setenv(f"GIT_{role}_EMAIL", "test@example.invalid")
        yield


class Folder:
    """A scratch project, which becomes a repository at its first git command."""

    def __init__(self, path):
        self.path = path
        path.mkdir(parents=True, exist_ok=True)

    def write(self, files):
        for name, content in files.items():
            file = self.path / name
            file.parent.mkdir(parents=True, exist_ok=True)
            is_text = isinstance(content, str)
            file.write_bytes(textwrap.dedent(content).encode() if is_text else content)
        return self

    def git(self, *arguments, date=None):
        if not (self.path / ".git").exists():
            subprocess.run(["git", "init", "-q", "-b", "main"], cwd=self.path, check=True)
        dates = {"GIT_AUTHOR_DATE": date, "GIT_COMMITTER_DATE": date} if date else {}
        return subprocess.run(
            ["git", *arguments],
            cwd=self.path,
            env=os.environ | dates,
            check=True,
            capture_output=True,
            text=True,
        ).stdout.strip()

    def commit(self, message="Change", files=None, date=None):
        """Write the files, commit everything and return the id. A date is ISO 8601 with a time."""
        self.write(files or {})
        self.git("add", "-A")
        self.git("commit", "-q", "--allow-empty", "-m", message, date=date)
        return self.git("rev-parse", "HEAD")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty project that is also the working directory."""
    project = Folder(tmp_path / "project")
    monkeypatch.chdir(project.path)
    return project


@pytest.fixture
def run():
    """Run the command line in this process; the result has `exit_code`, `stdout` and `stderr`."""

    def invoke(*arguments, stdin=None):
        return CliRunner().invoke(cli, list(map(str, arguments)), stdin, catch_exceptions=False)

    return invoke
