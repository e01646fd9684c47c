import json
from datetime import datetime

import pytest

JIRA = """\
Summary,Issue key,Issue Type,Resolution,Updated,Created,Labels,Labels
"Crash, again",A-4,Bug,,09/Feb/24 9:00 AM,21/Jan/24 6:00 PM,ui,regression
"Two
lines",A-3,Task,Done,09/Feb/24 9:00 AM,11/Jan/24 12:00 PM,,
Hang,A-2,bug,Duplicate,09/Feb/24 9:00 AM,03/Jan/24 12:00 AM,regression,
Leak,A-1,Bug,Done,09/Feb/24 9:00 AM,01/Jan/24 6:00 AM,ui,
"""
ISSUES = [
    {"createdAt": "2024-01-21T18:00:00Z", "labels": [{"name": "ui"}, {"name": "bug"}]},
    {"createdAt": "2024-01-11T12:00:00Z", "labels": []},
    {"createdAt": "2024-01-01T06:00:00Z", "labels": [{"name": "Bug"}]},
]


@pytest.mark.parametrize(
    ("options", "times"),
    [
        ({}, (0.25, 2, 10.5, 20.75)),
        ({"where": ("issue type=Bug",)}, (0.25, 2, 20.75)),
        ({"where": ("Issue Type=Bug,Task", "Resolution!=Duplicate")}, (0.25, 10.5, 20.75)),
        ({"where": ("Resolution!=",)}, (0.25, 2, 10.5)),
        ({"label": ("regression",), "since": "2024-01-01"}, (2, 20.75)),
        ({"label": ("regression", "ui"), "since": "2024-01-01"}, (20.75,)),
    ],
)
def test_filters_choose_rows_of_a_jira_export(read, options, times):
    record = read(JIRA, **options)
    assert (record.start, record.times) == (datetime(2024, 1, 1), times)


def test_what_is_left_out_or_should_be_is_noted(read):
    assert "--where 'Issue Type=Bug'" in read(JIRA).notes[0]
    notes = read(JIRA, where=("Issue Type=Bug",), since="2024-01-02").notes
    assert notes[:3:2] == (
        "The filters keep 3 of 4 rows.",
        "Left out as outside the time chosen: 1 failure.",
    )


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(ISSUES),
        json.dumps(ISSUES[:1]) + json.dumps(ISSUES[1:]),
        json.dumps({"total": 3, "issues": [{"fields": issue} for issue in ISSUES]}),
    ],
)
def test_json_exports_are_filtered_by_label(read, text):
    assert read(text, label=("bug",)).times == (0.25, 20.75)


def test_an_export_with_the_defaults_of_gh_is_doubted(read):
    notes = " ".join(read(json.dumps([i | {"state": "OPEN"} for i in ISSUES * 10])).notes)
    assert "--state all" in notes
    assert "exactly 30 rows" in notes


def test_dates_without_a_time_are_counted_by_day(read):
    record = read("2024-01-04\n2024-01-02\n2024-01-02\n", since="2024-01-01", end="2024-01-05")
    assert (record.times, record.counts) == ((1, 2, 3, 4, 5), (0, 2, 0, 1, 0))


def test_no_failure_falls_at_time_zero(read):
    record = read("2024-01-01 00:00\n2024-01-01 06:00\n")
    assert (record.start, record.times[0]) == (datetime(2023, 12, 31, 23), 1 / 24)
