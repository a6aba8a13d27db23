"""The same six readings, laid out in every way that files lay them out."""

import gzip
import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt

from analysis import ReadError, read, to_series
from analysis.reading.formats import limits

DATES = pd.date_range("2024-03-11", periods=6)
VALUES = [12.5, 13.25, 11.0, 14.5, 10.75, 15.5]
ROWS = [(f"{date:%Y-%m-%d}", value) for date, value in zip(DATES, VALUES, strict=True)]


def body(form="{},{}", rows=ROWS):
    return "".join(form.format(*row) + "\n" for row in rows)


CLEAN = "date,sales\n" + body()
RECORDS = [{"date": date, "sales": value} for date, value in ROWS]
TEXTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "aligned with spaces": "date        sales\n" + body("{}  {:6.2f}"),
    "quoted": '"date","sales"\n' + body('"{}","{}"'),
    "space after the comma": 'date, "sales"\n' + body('{}, "{}"'),
    "whole lines quoted": '"date,sales"\n' + body('"{},{}"'),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "no last line end": CLEAN.strip(),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "comments": "# made in 2024, by us\n#\n" + CLEAN + "# end\n",
    "header in a comment": "# a remark\n# date,sales\n" + body(),
    "title": "Sales report 2024\n\n" + CLEAN,
    "title with an open quote": '"Sales report\n' + CLEAN,
    "date as title": "2024-04-01\n\n" + CLEAN,
    "metadata": "Shop,North\nFloor area,120\nExported,2024-04-01\n" + CLEAN,
    "metadata in words": "Shop,North\nRegion,East\n" + CLEAN,
    "unit row": "date,sales\n,EUR\n" + body(),
    "unit row in brackets": "when,sales\n[day],[EUR]\n" + body(),
    "three header rows": "Price,sales,cost\nTicker,AB,AB\nDate,,\n" + body("{},{},1.5"),
    "repeated header": "date,sales\n" + body(rows=ROWS[:3]) + "date,sales\n" + body(rows=ROWS[3:]),
    "stray header": "date,sales\n" + body(rows=ROWS[:3]) + "Day,Turnover\n" + body(rows=ROWS[3:]),
    "blank rows": "date,sales\n\n" + body("{},{}\n,"),
    "total": CLEAN + "Total,77.5\n",
    "total without a label": CLEAN + ",77.5\n",
    "footer": CLEAN + "\nSource: the till, 2024\nAll figures are provisional\n",
    "stacked": CLEAN + "\ndate,returns\n" + body("{},1{}"),
    "stacked with one header": "North\n" + CLEAN + "\nSouth\ndate,sales\n" + body("{},1{}"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "empty first column": ",date,sales\n" + body(",{},{}"),
    "time last": "sales,date\n" + body("{1},{0}"),
    "row numbers": ",date,sales\n" + "".join(f"{i},{d},{v}\n" for i, (d, v) in enumerate(ROWS)),
    "row names of R": '"date","sales"\n' + "".join(f'"{i + 1}",{d},{v}\n' for i, (d, v) in enumerate(ROWS)),
    "constant id first": "station,date,sales\n" + body("4711,{},{}"),
    "line break in a cell": "date,sales,remark\n" + body('{},{},"two\nlines"'),
    "markdown": "| date | sales |\n|---|---|\n" + body("| {} | {} |"),
    "newest first": "date,sales\n" + body(rows=ROWS[::-1]),
    "dates across": "name," + ",".join(d for d, _ in ROWS) + "\nsales," + ",".join(map(str, VALUES)),
    "split date": "day,month,year,sales\n" + "".join(f"{11 + i},3,2024,{v}\n" for i, v in enumerate(VALUES)),
    "json records": json.dumps(RECORDS),
    "json in an envelope": json.dumps({"meta": {"tags": ["a", "b"]}, "result": {"rows": RECORDS}}),
    "json as people edit it": "```json\n// sales\n" + json.dumps(RECORDS).replace("}", ",}") + "\n```",
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "json columns": json.dumps({"units": {"sales": "EUR"}, "daily": {"date": [d for d, _ in ROWS], "sales": VALUES}}),
    **{
        f"pandas json {orient}": pd.DataFrame({"sales": VALUES}, DATES).to_json(orient=orient, date_format="iso")
        for orient in ("columns", "index", "split", "table")
    },
}


def assert_is_the_series(series, name="sales"):
    assert series.values.tolist() == VALUES
    assert series.time.tolist() == DATES.tolist()
    assert (series.name, series.frequency) == (name, "daily")


@pytest.mark.parametrize("kind", TEXTS)
def test_text_layouts(kind):
    assert_is_the_series(read(TEXTS[kind].encode()))


def test_no_header():
    assert_is_the_series(read(body().encode()), "column 2")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "größe"),
        ("utf-16", "größe"),
        ("utf-16-le", "größe"),
        ("utf-16-be", "größe"),
        ("utf-32", "größe"),
        ("cp1252", "Umsätze in €"),
        ("cp1250", "sprzedaż półproduktów łącznie"),
        ("cp1251", "продажи за день в магазине"),
    ],
)
def test_encodings(encoding, name):
    series = read(CLEAN.replace("sales", name).encode(encoding))
    assert_is_the_series(series, name)
    assert any("encoding" in note for note in series.notes) == encoding.startswith("cp")


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def xlsx(far_cell=False):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy"}) as book:
        book.add_worksheet("About").write_column(0, 0, ["Sales", "Version", 2])
        sheet = book.add_worksheet("Data")
        sheet.write_row(2, 1, ["date", "sales"])
        sheet.write_column(3, 1, DATES.to_pydatetime())
        sheet.write_column(3, 2, VALUES)
        if far_cell:
            sheet.write(1_000_000, 16_000, 1)
        book.add_worksheet("Costs").write_column(0, 0, ["cost", 1.125, 5.125, 2.125, 9.125])
    return content.getvalue()


def xls():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for row, cells in enumerate([("date", "sales"), *zip(DATES.to_pydatetime(), VALUES, strict=True)]):
        sheet.write(row, 0, cells[0], xlwt.easyxf(num_format_str="YYYY-MM-DD"))
        sheet.write(row, 1, cells[1])
    book.save(content)
    return content.getvalue()


def ods():
    cell = "<table:table-cell office:value-type={}><text:p>{}</text:p></table:table-cell>".format
    rows = [cell('"string"', "date") + cell('"string"', "sales")]
    rows += [cell(f'"date" office:date-value="{d}"', d) + cell(f'"float" office:value="{v}"', v) for d, v in ROWS]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    document = (
        "<office:document-content><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{table}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    members = {"content.xml": document, "META-INF/manifest.xml": "<manifest:manifest/>"}
    return zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", **members)


BINARIES = {
    "gzip": lambda: gzip.compress(CLEAN.encode()),
    "zip": lambda: zipped(data=CLEAN),
    "zipped workbook": lambda: zipped(data=xlsx()),
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
    "parquet": lambda: pd.DataFrame({"date": DATES, "sales": VALUES}).to_parquet(),
    "parquet with an index": lambda: pd.DataFrame({"sales": VALUES}, DATES).to_parquet(),
    "parquet with periods": lambda: pd.DataFrame({"sales": VALUES}, DATES.to_period()).to_parquet(),
}


@pytest.mark.parametrize("kind", BINARIES)
def test_binary_formats(kind):
    assert_is_the_series(read(BINARIES[kind]()))


def test_another_sheet_and_its_numbers_are_no_thousands():
    for sheet in ("costs", "3"):
        assert read(xlsx(), sheet=sheet).values.tolist() == [1.125, 5.125, 2.125, 9.125]


def test_data_in_memory():
    assert_is_the_series(to_series(pd.Series(VALUES, DATES, name="sales")))
    assert_is_the_series(to_series(pd.DataFrame(RECORDS)))
    exact = np.random.default_rng(0).normal(size=50) * 10.0 ** np.arange(-25, 25)
    assert to_series(exact).values.tolist() == exact.tolist()
    assert to_series([2001, 2002, 2003, 2004]).time.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        "12.5\n13.25\n11\n14.5\n10.75\n15.5",
        "12,5\n13,25\n11\n14,5\n10,75\n15,5",
        "x\n12,5\n13,25\n11,0\n14,5\n10,75\n15,5",
    ],
)
def test_one_bare_column(text):
    series = read(text.encode())
    assert (series.values.tolist(), series.time.tolist()) == (VALUES, list(range(6)))


def test_a_bare_column_keeps_the_place_of_what_is_missing():
    series = read(b"value\n1\n\n3\nNA\nbroken\n6\n7\n")
    np.testing.assert_array_equal(series.values, [1, np.nan, 3, np.nan, np.nan, 6, 7])


def test_one_bare_row():
    assert read(b"3,1,4,1,5,9,2,6,5").values.tolist() == [3, 1, 4, 1, 5, 9, 2, 6, 5]


def test_a_blank_cell_in_aligned_text_does_not_shift_its_row():
    text = (
        "year     a     b\n2001   1.5  10.5\n2002        11.5\n2003   3.5  12.5\n2004   4.5  13.5\n2005   5.5  14.5\n"
    )
    np.testing.assert_array_equal(read(text.encode(), value="a").values, [1.5, np.nan, 3.5, 4.5, 5.5])


def test_spaces_cut_a_stamp_in_two():
    text = "time level\n" + "".join(f"2024-01-01 0{hour}:00 {hour}.5\n" for hour in range(5))
    series = read(text.encode())
    assert (series.name, series.frequency, series.values[-1]) == ("level", "hourly", 4.5)


def test_grouped_headers():
    text = ",North,,South,\ndate,sales,cost,sales,cost\n" + body("{},1,2,{},3")
    assert_is_the_series(read(text.encode(), value="sales South"), "sales South")


def test_value_by_name_or_number():
    text = ("date,cost,sales\n" + body("{0},1{1},{1}")).encode()
    assert read(text).name == "cost"
    for value in ("sales", "SALES", "3"):
        assert_is_the_series(read(text, value=value))


@pytest.mark.parametrize("ids", [("north", "south"), ("1", "2")])
def test_long_form(ids):
    text = ("shop,date,sales\n" + body(f"{ids[0]},{{0}},1{{1}}\n{ids[1]},{{0}},{{1}}")).encode()
    assert read(text).values[0] == 112.5
    assert_is_the_series(read(text, series=ids[1]), f"sales ({ids[1]})")
    assert read(text, id="none", value="sales", aggregate="sum").values[0] == 125


def test_long_form_with_two_ids():
    text = "date,shop,item,n\n" + "".join(f"{d},{s},{i},{v}\n" for s in "AB" for i in ("tea", "jam") for d, v in ROWS)
    assert_is_the_series(read(text.encode(), value="B / jam"), "n (B / jam)")


def test_years_across_pick_a_row_by_any_of_its_labels():
    text = b"Country,Code,2001,2002,2003,2004\nChad,TCD,1,2,3,4\nPeru,PER,5,6,7,8\n"
    for label in ("Peru", "PER"):
        series = read(text, value=label)
        assert (series.name, series.frequency, series.values.tolist()) == ("Peru", "annual", [5, 6, 7, 8])
        assert series.source.lines.tolist() == [3] * 4


def test_year_by_month_grid_either_way_round():
    months = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]
    grid = pd.DataFrame(np.arange(36.0).reshape(3, 12), pd.Index([2020, 2021, 2022], name="Jahr"), months)
    grid.iloc[-1, -2:] = np.nan
    for frame in (grid.assign(Summe=99), grid.T):
        series = read(frame.to_csv().encode())
        assert (series.frequency, series.values.tolist()) == ("monthly", list(range(34)))
        assert series.timeline.label(0) == "Jan 2020"


MONTHS = pd.date_range("2021-01", periods=20, freq="MS")
NAMES = MONTHS[:12].strftime("%b")


def monthly(form, before_january=""):
    return "".join(
        (t.strftime(before_january) * (t.month == 1)) + f"{t:{form}}".format(i + 0.5) + "\n"
        for i, t in enumerate(MONTHS)
    )


def year_rows(padding):
    cells = [f"{i + 0.5:6.1f}" for i in range(20)] + [padding] * 4
    return f"2021{''.join(cells[:12])}\n2022{''.join(cells[12:])}\n"


MONTHLY_TEXTS = {
    "annual rows as month 13": "period,v\n" + monthly("%Y%m,{}", "%Y13,99\n"),
    "an annual table below": ",v\n" + monthly("%Y%m,{}") + "\nAnnual\n,v\n2019,1\n2020,1\n2021,1\n",
    "year point month": "date,v\n" + monthly("%Y.%m,{}"),
    "year only in january": "year;month;v\n" + monthly(";%B;{}", "%Y"),
    "pivot table": "Row Labels,v\n" + monthly("%b,{}", "%Y,99\n") + "Grand Total,198\n",
    "year far from the month's name": "code;unit;area;Zeit;label;v\n" + monthly("A;B;C;%Y;%B;{}"),
    "long with descriptive numbers": "date,geo,coordinate,VALUE\n" + monthly("%Y-%m,East,1.1,{}\n%Y-%m,West,2.1,7"),
    "row of field widths": "agency\tsite\tdate\tv\n5s\t15s\t20d\t14n\n" + monthly("US\t0164\t%Y-%m-%d\t{}"),
    "prose above": "-BEGIN-\n" + "Latitude 52.5 Longitude 13.4\n" * 6 + "YEAR,MO,v\n" + monthly("%Y,%m,{}"),
    "grid without a corner": "    " + "".join(f"{name:>6}" for name in NAMES) + "\n" + year_rows(""),
    "grid without a header": "2021 2022\n" + year_rows(" -99.9"),
    "grid whose numbers touch": "YEAR" + "".join(f"{name:>6}" for name in NAMES) + "\n" + year_rows("-999.9"),
}


@pytest.mark.parametrize("kind", MONTHLY_TEXTS)
def test_statistical_offices_layouts(kind):
    observed = read(MONTHLY_TEXTS[kind].encode()).to_pandas().dropna()
    assert (observed.index.tolist(), observed.tolist()) == (MONTHS.tolist(), [i + 0.5 for i in range(20)])


@pytest.mark.parametrize(
    "header",
    [
        "land,pop_2001,,pop_2002,,pop_2003,,pop_2004\n",
        "Updated,01/03/2024\nUnit,,Index\n\nTIME,2001,,2002,,2003,,2004\nGEO\n",
    ],
)
def test_years_across_with_flags_between(header):
    series = read(f"{header}Chad,1,,2,p,3,,4\nPeru,5,,6,,7,e,8\n".encode(), value="Peru")
    assert (series.values.tolist(), series.timeline.label(0)) == ([5, 6, 7, 8], "2001")


def test_day_by_hour_grid():
    grid = pd.DataFrame(np.arange(72).reshape(3, 24), DATES[:3], [f"{hour:02}:00" for hour in range(24)])
    series = read(grid.to_csv().encode())
    assert (series.frequency, series.values.tolist()) == ("hourly", list(range(72)))


def test_the_second_of_stacked_tables():
    series = read(TEXTS["stacked"].encode(), table=2)
    assert (series.name, series.values[0]) == ("returns", 112.5)


def test_the_header_can_be_overruled():
    assert read(b"7\n1\n2\n3\n5\n", header=1).name == "7"
    assert read(CLEAN.encode(), header=0).name == "column 2"


def test_labels_and_controls():
    text = "date,odd,price,sales\n" + "".join(f"{d},{'yes' if v > 15 else 'no'},{v + 1},{v}\n" for d, v in ROWS)
    series = read(text.encode(), labels="odd", controls="price")
    assert_is_the_series(series)
    assert series.labels.tolist() == [False] * 5 + [True]
    assert series.controls["price"].tolist() == [value + 1 for value in VALUES]


def test_every_odd_row_is_reported_with_its_line():
    text = 'Title\ndate,v,note\n2024-01-01,1,"a\nb"\n2024-01-02,oops,\nsoon,3,\n2024-01-03,4,\n2024-01-03,6,\n'
    series = read((text + "2024-01-04,7,\n2024-01-05,8,\nTotal,29,\n").encode())
    notes = " ".join(series.notes)
    for expected in (
        "above the data (line 1)",
        "“oops” (line 5)",
        "time (line 6)",
        "mean (lines 7 and 8)",
        "(line 11)",
    ):
        assert expected in notes
    assert series.source.lines.tolist() == [3, 5, 7, 8, 9, 10]
    assert series.source.points.tolist() == [0, 1, 2, 2, 3, 4]


@pytest.mark.parametrize(
    ("content", "options", "reason"),
    [
        (b"", {}, "empty"),
        (b" \n\n", {}, "empty"),
        (b"Dear reader,\nthis is a letter.\n", {}, "no numbers"),
        (b"date,sales\n", {}, "no numbers"),
        (body("{}").encode(), {}, "times but no column of numbers"),
        (b"# nothing\n", {}, "only comments"),
        (b"date,sales\n2024-01-01,1\n2024-01-02,2\n2024-01-03,3\n", {}, "only 3 values"),
        (bytes(range(256)) * 4, {}, "not a table"),
        (b"<!DOCTYPE html><p>1</p>", {}, "web page"),
        (b'[{"a": 1}, {"a": ', {}, "damaged at line 1"),
        (gzip.compress(CLEAN.encode())[:-9], {}, "cannot be unpacked"),
        (b"PAR1 and nothing", {}, "cannot be opened"),
        (b"\xd0\xcf\x11\xe0 and nothing", {}, "cannot be opened"),
        (zipped(a=CLEAN, b=CLEAN), {}, "choose one file"),
        (CLEAN.replace(".", ",").encode(), {}, "Line 2 has more cells"),
        (CLEAN.encode(), {"value": "profit"}, "no column “profit”.*“sales”"),
        (CLEAN.encode(), {"value": "date"}, "holds no numbers"),
        (CLEAN.encode(), {"start": "2030"}, "No row lies"),
        (CLEAN.encode(), {"encoding": "klingon"}, "not a text encoding"),
        (CLEAN.encode(), {"timezone": "Mars/Olympus"}, "not a time zone"),
        (CLEAN.encode(), {"frequency": "1 millisecond"}, "more than the limit"),
        (xlsx(), {"sheet": "Nope"}, "no sheet.*“Data”"),
        (xlsx(far_cell=True), {}, "more than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_say_what_is_wrong(content, options, reason):
    with pytest.raises(ReadError, match=reason):
        read(content, **options)


def test_limits_hold_after_unpacking(monkeypatch):
    big = CLEAN + body() * 1000
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    for content in (big.encode(), gzip.compress(big.encode()), zipped(data=big)):
        with pytest.raises(ReadError, match="larger than the limit"):
            read(content)
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    with pytest.raises(ReadError, match="limit of 5 rows"):
        read(CLEAN.encode())
