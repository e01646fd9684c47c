import pytest

BUGS = "created,type\n2024-01-05,Bug\n2024-02-01,Task\n"


@pytest.mark.parametrize(
    ("text", "flags", "place", "cure"),
    [
        ("3\n30\n113\n", [], "row 1", "--kind intervals or --kind times"),
        ("time\n1\n2\n4\n3\n5\n6\n7\n8\n9\n", [], "row 5", "--kind intervals or --kind times"),
        ("1,5\n2,3\n", [], "row 1", "--decimal comma"),
        ("interval\n9\n-4\n", [], "row 3", "--end"),
        ("9\n-4\n3\n", [], "row 2", "negative"),
        ("interval\n9\nabc\n", [], "row 3", "not a number"),
        ("1O\n9\n3\n", [], "row 1", "not a number"),
        ("NaN\n9\n3\n", [], "row 1", "not a number"),
        ("9\ninterval\n3\n1\n", [], "row 1", "above the header"),
        ("interval\n9\n4\ninterval\n3\n", [], "row 4", "not a number"),
        ("[9, null, 4]", [], "item 2", "empty"),
        ("[9, 4,", [], "line 1, column 7", "not valid JSON"),
        ("FT\n9\n4\n", [], "row 3", "--kind intervals"),
        ("IF,FT\n9,9\n4,15\n", [], "row 3", "--column"),
        ("T,FC,CFC\n1,9,9\n2,4,15\n", [], "row 3", "--column"),
        ("T,CFC\n1,9\n2,4\n", [], "row 3", "--kind counts"),
        ("time,failures\n2,1\n1,1\n", [], "row 3", "--periods lengths"),
        ("time,failures\n1,4\n1,1\n", [], "row 3", "--periods lengths"),
        ("time,failures\n0,4\n1,1\n", [], "row 2", "--periods starts"),
        ("time,fault\n1,4\n2,1\n", [], "row 2", "--periods ends or --periods lengths"),
        ("time,failures\n1,2.5\n", [], "row 2", "whole number"),
        ("time,failures\n1,2\n2,5,3\n", [], "row 3", "quotation marks"),
        ("time,fault,indicator\n1,0,2\n", [], "row 2", "neither 0 nor 1"),
        ("Days\n1 3 2 1\n1 2 5 2\n", [], "row 3", "differs within one period"),
        ("FC,E\n1,1\n2,0\n", ["--effort", "E"], "row 3", "no effort"),
        ("week,bugs,errors\n1,2,3\n", [], "", "--column"),
        ("bis,failures\n2,5\n7,3\n", [], "", "--time-column"),
        ("a,b\n5,2\n3,8\n", [], "", "--column"),
        ("date,Anzahl\n2024-01-01,5\n2024-01-08,2\n", [], "", "--kind counts --column 2"),
        ("date\n01/02/2024\n", [], "row 2", "--date-order day-first or --date-order month-first"),
        (BUGS + ",Bug\n", [], "row 4", "--where"),
        (BUGS, ["--where", "type=Bgu"], "", "did you mean 'bug'"),
        (BUGS, ["--where", "typ=Bug"], "", "did you mean 'type'"),
        (BUGS, ["--label", "bug"], "", "--where"),
        (BUGS, ["--end", "2024-01-31"], "", "--until"),
        (BUGS, ["--since", "2025-01-01"], "", "widen"),
        (BUGS, ["--unit", "hours"], "", "drop --unit"),
        ("interval\n9\n4\n", ["--end", "12"], "", "before the log's last row, at 13"),
        ("interval\n9\n4\n", ["--effort", "E"], "", "--kind counts"),
        ("interval\n9\n4\n", ["--sheet", "A"], "", "drop --sheet"),
        ("interval\n9\n4\n", ["--encoding", "klingon"], "", "no encoding"),
        ("interval\n0\n0\n", [], "", "no time passes"),
        ("interval\n", [], "", "no rows of data"),
        ("[{}]", [], "", "no rows of data"),
        ("", [], "", "no rows of data"),
    ],
)
def test_a_faulty_or_ambiguous_log_gets_its_place_and_cure(run, folder, text, flags, place, cure):
    folder.write({"log.csv": text.encode()})
    result = run("fit", "log.csv", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"faultcast: error: log.csv{place and ', '}{place}: ")
    assert cure in result.stderr
    assert result.stderr.count("\n") == 1


def test_a_missing_or_huge_file_is_refused(run, folder):
    assert "log.csv: cannot read" in run("fit", "log.csv").stderr
    with (folder.path / "log.csv").open("wb") as file:
        file.truncate(64_000_001)
    assert "limit of 64 MB" in run("fit", "log.csv").stderr
