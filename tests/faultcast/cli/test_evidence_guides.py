import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize(("page", "count"), [("test-evidence.md", 3), ("planning.md", 2)])
def test_the_guide_shows_what_its_commands_print(run, monkeypatch, page, count):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    examples = re.findall(r"```console\n\$ faultcast (.*?)\n(.*?)```", text, re.DOTALL)
    assert len(examples) == count
    monkeypatch.chdir(ROOT)
    for command, shown in examples:
        printed = run(*command.split()).stdout
        assert [part for part in shown.split("…\n") if part not in printed] == [], printed
