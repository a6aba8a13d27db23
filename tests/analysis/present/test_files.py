import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest

from analysis import Recipe, clean, load_sample, report, to_series
from analysis.present.own_table import own_table
from analysis.present.tables import file_bytes, with_typed_times
from analysis.reading.formats.loading import load_cells
from analysis.reading.options import ReadOptions
from analysis.reading.source import open_source
from analysis.reading.taking import take_series
from analysis.workflow.cleaning.treating import apply_recipe
from analysis.workflow.decisions import marked

READERS = {
    "csv": lambda file: pd.read_csv(file, parse_dates=["time"]),
    "xlsx": lambda file: pd.read_excel(file, engine="calamine"),
    "parquet": pd.read_parquet,
}


def own(content, form="csv", **options):
    """With the third point set to 7.5, and nothing else changed."""
    chosen = ReadOptions(**options)
    reading = take_series(open_source(load_cells(content, chosen), chosen))
    decision = replace(marked(reading.series, 2, 3), verdict="accepted", value=7.5)
    recipe = Recipe(_decisions=(replace(marked(reading.series, 0, 9), verdict="rejected"), decision))
    return own_table(content, reading, apply_recipe(reading.series, recipe), form)


@pytest.mark.parametrize("form", READERS)
def test_every_digit_survives_and_formulas_stay_text(form, random):
    series = to_series(pd.Series(random.normal(size=60), pd.date_range("2024", periods=60)))
    table = clean(series, Recipe(_decisions=(replace(marked(series, 5, 6), note="=1+1"),)))
    content = file_bytes(with_typed_times(table, series.time, form), form)
    back = READERS[form](io.BytesIO(content))
    assert back["cleaned"].tolist() == series.values.tolist()
    assert back["time"].tolist() == series.time.tolist()
    assert back["note"][5] == ("'=1+1" if form == "csv" else "=1+1")
    if form == "xlsx":
        assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_the_own_table_keeps_its_order_and_dialect(encoding):
    rows = [(f'0{day}.03.2024;{day % 3},{day}0;"Grüße; {day}"', f"{day % 3},{day}0") for day in range(9, 0, -1)]
    rows[6] = (rows[6][0], "7,5")
    rows[1] = ('08.03.2024;2,80;"two\r\nlines"', "2,80")
    rows[2] = ("07.03.2024;1,70", None)
    lines = [("# Export", ""), ("Datum;Menge;Notiz", ";Menge cleaned")]
    lines += [(line, f";{cell}" if cell else ";;1,70") for line, cell in rows]
    content = "".join(f"{line}\r\n" for line, _ in lines).encode(encoding)
    assert own(content) == "".join(f"{line}{added}\r\n" for line, added in lines).encode(encoding)


@pytest.mark.parametrize(
    ("header", "row", "added"),
    [(b"day, value, who", b'2024-03-0%d, %d, "a, b"', b",7.5"), (b"day;value;other", b"2024-03-0%d;%d;1,5", b";7,5")],
)
def test_the_added_cell_suits_its_line(header, row, added):
    lines = [header, *(row % (day, day * day % 7) for day in range(1, 10))]
    assert own(b"\n".join(lines)).splitlines()[3] == lines[3] + added


def test_the_own_table_guards_formulas_but_not_negative_numbers():
    content = b"day,value,who\n" + b"".join(b"2024-03-0%d,-%d.5,=cmd\n" % (day, day % 4) for day in range(1, 10))
    assert own(content).splitlines()[1] == b"2024-03-01,-1.5,'=cmd,-1.5"


@pytest.mark.parametrize("form", ["csv", "xlsx", "parquet"])
def test_in_a_long_table_other_series_keep_their_values(form):
    frame = pd.DataFrame(
        [(f"2024-03-0{day}", shop, day % 4 + 0.25) for day in range(1, 10) for shop in "ab"],
        columns=["time", "shop", "sales"],
    )
    back = READERS[form](io.BytesIO(own(frame.to_csv(index=False).encode(), form, series="b")))
    assert back["sales"].tolist() == frame["sales"].tolist()
    assert back["sales cleaned"].tolist() == frame["sales"].mask(frame.index == 5, 7.5).tolist()


def test_the_report_escapes_what_users_wrote():
    hostile = "</script><img src=x onerror=alert(1)>"
    series = replace(load_sample("shop_sales"), name=hostile)
    html = report(series, Recipe(_decisions=(replace(marked(series, 5, 6), note=hostile),)), title=hostile)
    assert "<img src=x" not in html
    assert html.count("&lt;img src=x onerror=alert(1)&gt;") >= 4


def test_the_report_holds_each_analysis_or_the_reason_against_it():
    analyses = ("decomposition", "chen-liu", "changepoints", "hot-sax", "impact", "seasonal-iqr")
    html = report(load_sample("nile"), Recipe(analyses=analyses))
    assert html.count("Plotly.newPlot(  ") == 8
    assert html.count("This analysis could not be made") == 1
