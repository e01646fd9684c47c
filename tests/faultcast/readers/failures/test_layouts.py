from datetime import datetime

import pytest


@pytest.mark.parametrize(
    "text",
    [
        "interval\n9\n12.5\n0\n4\n",
        "9\n12.5\n0\n4\n",
        "Release 4 test log\n\n INTERVAL \n9\n\n12,5\n0\n4",
        "Failures\nExported,2024-05-01\nFailure,Time Between Failures\n1,9\n2,12.5\n3,0\n4,4\n",
        "id;interval\n;(h)\na;9\nb;12,5\nc;0\nd;4\nTotal;25,5\n",
        "Abstand\n9\n12.5\n0\n4\n",
        '"","x"\n"1",9\n"2",12.5\n"3",0\n"4",4\n',
        "FN,IF,FT\n1,9,9\n2,12.5,21.5\n3,0,21.5\n4,4,25.5\n",
        "FT,FN\n9,1\n21.5,2\n21.5,3\n25.5,4\n",
        "FN,IF,FT\n1,,9\n2,,21.5\n3,,21.5\n4,,25.5\n",
        "Hours\n  1  9  1\n  2  .125E+02  2\n  3  0  1\n  4  4  1\n",
        "time,fault,indicator\n9,0,1\n10,0,0\n2.5,0,1\n0,0,1\n4,0,1\n",
        "9, 12.5, 0, 4",
        "[9, 12.5, 0, 4]",
        '{"failure_times": [9, 21.5, 21.5, 25.5]}',
        '[{"interval": 9}, {"interval": 12.5}, {"interval": 0}, {"interval": 4}]',
        '{"interval": 9}\n{"interval": 12.5}\n{"interval": 0}\n{"interval": 4}\n',
    ],
)
def test_every_layout_of_failure_times_gives_the_same_log(read, text):
    record = read(text)
    assert (record.times, record.end, record.counts) == ((9, 21.5, 21.5, 25.5), 25.5, None)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,failures\n2,5\n3,0\n7,2\n", {}),
        ("time,failures\n0,0\n2,4\n2,1\n3,0\n7,2\n", {}),
        ("CFC,T\n5,2\n5,3\n7,7\n", {}),
        ("FC,CFC,T,IT\n5,5,2,2\n0,5,3,1\n2,7,7,4\n", {}),
        ("day,bugs (cumulative)\n2,5\n3,5\n7,7\n", {}),
        ("time,fault\n2,5\n1,0\n4,2\n", {}),
        ("time,fault,indicator\n2,4,1\n1,0,0\n4,2,0\n", {}),
        ("period,count,length\n1,5,2\n2,0,1\n3,2,4\n", {}),
        ("Days\n1 3 2 1\n1 2 2 2\n2 0 1 1\n3 .2E+01 4 1\n", {}),
        ('{"ends": [2, 3, 7], "counts": [5, 0, 2]}', {}),
        ("2,5\n3,0\n7,2\n", {"kind": "counts"}),
        ("time,failures\n2,5\n1,0\n4,2\n", {"periods": "lengths"}),
        ("bis,neu\n2,5\n3,0\n7,2\n", {"kind": "counts", "column": "neu", "time_column": "bis"}),
        ("week,failures\n22,5\n23,0\n27,2\n", {"since": "20"}),
        ("time,failures\n2,5\n3,0\n7,2\n9,8\n", {"until": "8"}),
    ],
)
def test_every_layout_of_counts_gives_the_same_log(read, text, options):
    record = read(text, **options)
    assert (record.times, record.counts, record.end) == ((2, 3, 7), (5, 0, 2), 7)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("interval\n9\n4\n", {"end": "20"}),
        ("9\n4\n-7\n", {}),
        ("time,fault,indicator\n9,0,1\n4,0,1\n7,0,0\n", {}),
        ('{"intervals": [9, 4], "end": 20}', {}),
        ("interval\n9\n4\n30\n", {"until": "20"}),
        ("Hours\n1 9 1\n2 1 3\n3 3 1\n4 7 2\n", {"where": ("severity=1",)}),
    ],
)
def test_failure_free_time_at_the_end_counts(read, text, options):
    record = read(text, **options)
    assert (record.times, record.end) == ((9, 13), 20)


def test_covariates_are_unused_until_one_is_named_as_effort(read):
    text = "\ufeffFC,E,F\n1,0.5,4\n3,1.5,20\n"
    assert "not using E, F" in read(text).warnings[0]
    record = read(text, effort="e")
    assert (record.times, record.counts, record.effort) == ((1, 2), (1, 3), (0.5, 1.5))


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("interval (h)\n2\n1\n", "hours"),
        ("interval_days\n2\n1\n", "days"),
        ("Week,bugs\nWeek 1,2\nWeek 2,1\n", "weeks"),
        ("Minutes\n1 2 1\n2 1 1\n", "minutes"),
        ("interval\n2\n1\n", None),
    ],
)
def test_the_unit_comes_from_the_file(read, text, unit):
    assert read(text).unit == unit


@pytest.mark.parametrize(
    ("text", "start", "ends"),
    [
        ("date,bugs\n2024-01-01,5\n2024-01-08,2\n", (2024, 1, 1), (7, 14)),
        ("date,bugs\n2024-01-08,2\n2024-01-01,5\n", (2024, 1, 1), (7, 14)),
        ("week ending,bugs\n2024-01-07,5\n2024-01-14,2\n", (2024, 1, 1), (7, 14)),
        ("month,bugs\n2024-01,5\n2024-02,2\n", (2024, 1, 1), (31, 60)),
        ("date,bugs\n2024-02-29,5\n2024-03-31,2\n", (2024, 2, 1), (29, 60)),
    ],
)
def test_dated_periods_are_measured_in_days(read, text, start, ends):
    record = read(text)
    assert (record.start, record.times, record.counts) == (datetime(*start), ends, (5, 2))


def test_every_row_that_is_not_data_is_named(read):
    record = read("Build 7\ninterval,note\nhours,\n9,a\n4,b\n13,Total\n")
    assert [warning.split(", row ")[1] for warning in record.warnings] == [
        "1: took 'Build 7' as a title, not as data",
        "3: took 'hours' as units, not as data",
        "6: took '13, Total' as totals, not as data",
    ]
    assert "row 3: passed over" in read("interval\n9\n\n4\n").warnings[0]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("5\n3\n4\n1\n", "--kind counts"),
        ("week,failures\n1,2\n2,5\n3,9\n4,11\n5,12\n", "--kind cumulative-counts"),
        ("interval\n1\n3\n4\n8\n9\n14\n20\n31\n", "--kind times"),
        ("interval\n1\n3\n2\n1\n4\n2\n5\n18\n", "if it is a total"),
        ("week,failures\n23,5\n24,2\n", "--since 22"),
    ],
)
def test_a_doubtful_reading_is_noted_with_its_flag(read, text, note):
    assert note in " ".join(read(text).notes)
