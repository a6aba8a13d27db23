import json
import shutil

import pandas as pd
import pytest
from oddscope.cli import main

from analysis.reading.samples import catalogue

SALES = str(catalogue()["shop_sales"].path)


@pytest.fixture
def oddscope(capsys):
    def call(*arguments, status=0):
        assert main([*map(str, arguments), "--json"]) == status
        return [json.loads(line, parse_constant=pytest.fail) for line in capsys.readouterr().out.splitlines()]

    return call


def test_read(oddscope):
    sales = pd.read_csv(SALES)["sales"]
    assert oddscope("read", SALES) == [
        {
            "file": SALES,
            "column": "sales",
            "n": 731,
            "observed": 727,
            "start": "2023-01-01T00:00:00",
            "end": "2024-12-31T00:00:00",
            "frequency": "daily",
            "first_value": sales.iloc[0],
            "last_value": sales.iloc[-1],
            "periods": [7],
            "notes": [],
        }
    ]
    assert oddscope("read", SALES, "--period", "7,30.5", "--time", "1", "--value", "2")[0]["periods"] == [7, 30.5]


def test_run(oddscope):
    (record,) = oddscope("run", "tsoutliers", SALES, "--set", "fence=4")
    assert {"file", "column", "method", "settings", "findings", "summary", "notes", "seconds"} <= record.keys()
    assert (record["settings"]["fence"], record["settings"]["periods"]) == (4, [7])
    first = record["findings"][0]
    assert [first[key] for key in ("kind", "index", "length", "time")] == ["AO", 327, 1, "2023-11-24T00:00:00"]
    scores = [finding["score"] for finding in record["findings"]]
    assert scores == sorted(scores, reverse=True)


def test_a_file_that_fails_does_not_stop_the_others(oddscope, tmp_path):
    (tmp_path / "empty.csv").touch()
    records = oddscope("run", "tsoutliers", tmp_path / "empty.csv", tmp_path / "absent.csv", SALES, status=1)
    assert [list(record) for record in records[:2]] == [["file", "error"]] * 2
    assert records[2]["findings"][0]["index"] == 327


def test_clean_overwrites_neither_an_input_nor_another_output(oddscope, tmp_path):
    twin, in_the_way = (shutil.copy(SALES, tmp_path / name) for name in ("shop_sales.csv", "shop_sales_cleaned.csv"))
    records = oddscope("clean", SALES, twin, in_the_way, "-o", tmp_path)
    assert len({record["output"] for record in records} - {str(in_the_way)}) == 3
    assert in_the_way.read_bytes() == twin.read_bytes()
    table = pd.read_csv(records[0]["output"])
    assert list(table)[:4] == ["time", "original", "cleaned", "action"]
    assert table["cleaned"].notna().all()
    assert (table["original"] != table["cleaned"]).sum() == records[0]["replaced"] + records[0]["filled"] >= 8


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [(["methods"], "sensitivity=5"), (["read", SALES], "daily"), (["run", "tsoutliers", SALES], "2023-11-24")],
)
def test_readable_output(arguments, expected, capsys):
    assert main(arguments) == 0
    assert expected in capsys.readouterr().out


def test_mistakes_get_a_sentence(oddscope):
    assert "no method “best”" in oddscope("run", "best", SALES, status=1)[0]["error"]
    assert "fence must be" in oddscope("run", "tsoutliers", SALES, "--set", "fence=wide", status=1)[0]["error"]
    assert main(["run", "tsoutliers", SALES, "--set", "fence"]) == 2


@pytest.fixture
def wide(tmp_path, random):
    frame = pd.DataFrame(random.normal(size=(90, 3)), pd.date_range("2024", periods=90), ["a", "b/../c", "short"])
    frame.iloc[30, 1], frame.iloc[2:, 2] = 20, None
    frame.rename_axis("date").to_csv(tmp_path / "wide.csv")
    return tmp_path / "wide.csv"


def without_times(records):
    return [{key: value for key, value in record.items() if key != "seconds"} for record in records]


def test_all_series_of_a_wide_table_in_several_processes(oddscope, wide):
    records = oddscope("run", "auto", wide, "--all", status=1)
    assert [(each["column"], len(each.get("findings", "?"))) for each in records[:2]] == [("a", 0), ("b/../c", 1)]
    assert (records[2]["column"], "only 2 values" in records[2]["error"]) == ("short", True)
    assert without_times(oddscope("run", "auto", wide, "--all", "--jobs", 2, status=1)) == without_times(records)


def test_all_series_of_a_long_table_are_cleaned_and_reported(oddscope, wide, tmp_path):
    pd.read_csv(wide).drop(columns="short").melt("date", var_name="shop").to_csv(tmp_path / "long.csv", index=False)
    records = oddscope(
        "clean", tmp_path / "long.csv", "--all", "--report", "--format", "parquet", "-o", tmp_path / "out"
    )
    assert [record["replaced"] for record in records] == [0, 1]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        f"long_value_{name}_{ending}" for name in ("a", "b_c") for ending in ("cleaned.parquet", "report.html")
    ]


def test_a_dask_cluster_gives_the_same(oddscope, wide):
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        records = oddscope("run", "auto", wide, "--all", "--scheduler", cluster.scheduler_address, status=1)
        assert cluster.scheduler.transition_counter > 0
    assert without_times(records) == without_times(oddscope("run", "auto", wide, "--all", status=1))


def test_a_damaged_recipe_stops_before_anything_is_written(tmp_path, capsys):
    (tmp_path / "recipe.json").write_text("{")
    assert main(["clean", SALES, "--recipe", str(tmp_path / "recipe.json"), "-o", str(tmp_path / "out")]) == 2
    assert "recipe is damaged" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_holidays_and_events_are_flags(oddscope, tmp_path):
    events = tmp_path / "events.csv"
    events.write_text("name,start\nBig sale,2023-11-24\n")
    (record,) = oddscope("run", "scan", SALES, "--holidays", "de", "--events", events)
    assert record["settings"]["holidays"] == "DE"
    assert [each["time"] for each in record["summary"]["explained"] if each["name"] == "Big sale"] == [
        "2023-11-24T00:00:00"
    ]
    assert "2023-11-24T00:00:00" not in [each["time"] for each in record["findings"]]
