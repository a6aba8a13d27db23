import numpy as np
import pytest

from analysis import read

NAN = np.nan


def read_cells(cells, separator="\t", preamble="", **options):
    rows = "".join(f'2024-01-{day:02}{separator}"{cell}"\n' for day, cell in enumerate(cells, start=1))
    return read(f"{preamble}date{separator}v\n{rows}".encode(), **options)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,234.5|987|12,345,678|-1,000", [1234.5, 987, 12345678, -1000]),
        ("1.234,5|987|12.345.678|-0,25", [1234.5, 987, 12345678, -0.25]),
        ("1 234,5|1\u00a0000|2\u202f000,25|7", [1234.5, 1000, 2000.25, 7]),
        ("1'234.50|2’000|3|4", [1234.5, 2000, 3, 4]),
        ("1,23,456|12,34,567|999|1,000", [123456, 1234567, 999, 1000]),
        ("$1,200.50|-$3|$-4|($5.25)", [1200.5, -3, -4, -5.25]),
        ("12,50 €|3 €|-4,1 €|1.000,00 €", [12.5, 3, -4.1, 1000]),
        ("12%|3.5 %|-1%|0%", [12, 3.5, -1, 0]),
        ("(12)|3-|−4|+5", [-12, -3, -4, 5]),
        ("<1|<0.1|>100|2", [0.5, 0.05, 100, 2]),
        ("1e3|-2.5E-2|.5|-.18", [1000, -0.025, 0.5, -0.18]),
        ("1.5K|2M|900|3B", [1500, 2e6, 900, 3e9]),
        ("5 kg|6 kg|500 g|7 kg|8 kg", [5, 6, NAN, 7, 8]),
        ("1.5 p|2.5*|3.5|4.5 (e)", [1.5, 2.5, 3.5, 4.5]),
        ("１２|3|4|5", [12, 3, 4, 5]),
        ("1|NA|n/a|-|..|…|#N/A|#DIV/0!|null|NaN|***|:||2|3|4", [1, *[NAN] * 12, 2, 3, 4]),
        ("1.5|1.2.3.4|inf|1e999|2.5|3.5|4.5", [1.5, NAN, NAN, NAN, 2.5, 3.5, 4.5]),
        ("1.5|2.5|3,5|4.5|5.5", [1.5, 2.5, NAN, 4.5, 5.5]),
    ],
)
def test_spellings(cells, expected):
    np.testing.assert_array_equal(read_cells(cells.split("|")).values, expected)


@pytest.mark.parametrize(
    ("cells", "separator", "first", "other_mark", "otherwise"),
    [
        ("1,234|2,345|3,456|4,567", ",", 1234, "comma", 1.234),
        ("1,234|2,345|3,456|4,567", ";", 1.234, "point", 1234),
        ("1.012|987|1.100|950", ";", 1012, "point", 1.012),
        ("1.234|2.345|3.456|4.567", ";", 1.234, "comma", 1234),
    ],
)
def test_an_ambiguous_mark_is_named_and_can_be_overruled(cells, separator, first, other_mark, otherwise):
    guessed = read_cells(cells.split("|"), separator)
    assert guessed.values[0] == first
    assert "set the decimal mark" in guessed.notes[0]
    assert read_cells(cells.split("|"), separator, decimal=other_mark).values[0] == otherwise


def test_a_neighbouring_column_settles_the_mark():
    text = "t;a;b\n" + "".join(f"{t};{t}.{t}00;0,{t}\n" for t in range(1, 6))
    series = read(text.encode(), value="a")
    assert (series.values[0], series.notes) == (1100, ())


@pytest.mark.parametrize("code", [-99.99, -999, -9999, 9999.9, 1e20])
def test_sentinels_are_reported_and_can_be_overruled(code):
    cells = [20.5, code, 21.5, -3, 19]
    series = read_cells(cells)
    assert series.gaps.tolist() == [False, True, False, False, False]
    assert f"{code:g} in “v” was taken for a missing value (line 3)" in series.notes[0]
    assert read_cells(cells, missing="none").values[1] == code


def test_a_code_among_similar_values_is_a_value():
    assert read_cells([-80, -99, -120, 40, 999]).observed == 5
    assert read_cells([9000, 9999, 7000, 8000]).observed == 4


def test_a_code_that_the_file_or_the_analyst_names():
    cells = [3, -1, 0, 5, 8]
    assert read_cells(cells).observed == 5
    assert read_cells(cells, preamble="# -1 means no data\n").observed == 4
    assert read_cells(cells, missing=[0]).gaps[2]
