import csv
import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest

from analysis import read

FORMS = {
    "15min": ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M %p"],
    "D": ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d", "%b %d, %Y"],
    "MS": ["%Y-%m", "%YM%m", "%b %Y", "%Y-%m-%d"],
    "YS": ["%Y"],
}


@pytest.mark.parametrize("seed", range(150))
def test_a_series_written_in_a_random_dialect_reads_back(seed):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    step, count = pick(*FORMS), int(random.integers(20, 120))
    times = pd.date_range("1901-01-01" if step == "YS" else "2019-05-20", periods=count, freq=step)
    values = np.round(random.normal(pick(0, 50, 5000), pick(1, 3000), count), 2)
    values[random.choice(np.arange(1, count - 1), 2)] = np.nan
    form, missing = pick(*FORMS[step]), pick("", "NA", "-", "n/a", "#N/A", "..")
    decimal, group = pick((".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'"))
    negative, unit = pick("-{}", "−{}", "({})"), pick("{}", "{}", "${}", "{} €")

    def number(value):
        digits = f"{abs(value):,.2f}".translate({ord(","): group, ord("."): decimal})
        return missing if np.isnan(value) else (negative if value < 0 else "{}").format(unit.format(digits))

    rows = [[time.strftime(form), number(value)] for time, value in zip(times, values, strict=True)]
    rows = pick(rows, rows[::-1])
    header = [["Datum", "Größe"], *pick([], [], [["", "kWh"]])]
    above = pick([], [["Monthly report"], []], [["Source", "ACME"], ["Rows", str(count)], []], [["# exported"]])
    below = pick([], [["Total", number(np.nansum(values))]], [[], ["All rights reserved"]])
    text = io.StringIO()
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    writer = csv.writer(text, delimiter=pick(*",;\t|"), lineterminator=pick("\n", "\r\n", "\r"), quoting=quoting)
    writer.writerows(above + header + rows + below)
    encodings = ["utf-8", "utf-8-sig", "utf-16"] + ["cp1252"] * ("−" not in negative)
    content = pick(bytes, gzip.compress)(text.getvalue().encode(pick(*encodings)))

    series = read(content, period="none")
    assert series.name == "Größe"
    assert series.time.tolist() == times.tolist()
    np.testing.assert_array_equal(series.values, values)


def test_publishers_files(shared):
    for name, expected in json.loads((shared / "files/expected.json").read_text()).items():
        flags = expected["options"]
        series = read(shared / "files" / name, **{f[2:]: v for f, v in zip(flags[::2], flags[1::2], strict=True)})
        observed = series.values[~series.gaps]
        found = (series.observed, observed[0], observed[-1], series.frequency)
        assert found == tuple(expected[key] for key in ("observed", "first_value", "last_value", "frequency")), name
        for position, key in ((0, "first_time"), (-1, "last_time")):
            first, last = series.timeline.bounds(expected[key].replace("M", "-"))
            assert first <= series.time[position] <= last, name
