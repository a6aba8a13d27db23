"""Parquet files and pandas tables, by way of Arrow."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...core.errors import ReadError
from ...core.lazy import lazy_import
from .cells import Cells, Column
from .limits import check_bytes, check_shape

parquet = lazy_import("pyarrow.parquet")


def parquet_cells(content: bytes) -> Cells:
    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_shape(about.num_rows, about.num_columns)
        check_bytes(sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups)))
        return _arrow_cells(file.read().flatten())
    except (pa.ArrowException, OSError) as error:
        raise ReadError(f"The Parquet file cannot be opened ({error}). Export it again.") from None


def frame_cells(frame: pd.DataFrame) -> Cells:
    check_shape(*frame.shape)
    columns = [frame.iloc[:, position] for position in range(frame.shape[1])]
    names = [str(name) for name in frame.columns]
    if not frame.index.equals(pd.RangeIndex(len(frame))):
        for level in reversed(range(frame.index.nlevels)):
            index = frame.index.get_level_values(level)
            columns.insert(0, index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index)
            names.insert(0, str(index.name or "time"))
    arrays = [pa.array(column.astype("str") if column.dtype == object else column) for column in columns]
    return _arrow_cells(pa.table(arrays, names=names))


def _arrow_cells(table: Any) -> Cells:
    kept = [position for position, kind in enumerate(table.schema.types) if _is_plain(kind)]
    zones = [kind.tz for kind in table.schema.types if pa.types.is_timestamp(kind) and kind.tz]
    return Cells(
        columns=[_as_text(table.column(position).combine_chunks()) for position in kept],
        lines=np.arange(1, table.num_rows + 1),
        line_word="row",
        names=[table.column_names[position].replace("__index_level_0__", "index") for position in kept],
        typed=True,
        zone=zones[0] if zones else None,
    )


def _is_plain(kind: Any) -> bool:
    return not (pa.types.is_nested(kind) or pa.types.is_binary(kind) or pa.types.is_large_binary(kind))


def _as_text(array: Any) -> Column:
    if getattr(array.type, "extension_name", "") == "pandas.period":
        array = pa.array(pd.PeriodIndex(array.to_pandas()).to_timestamp())
    if pa.types.is_timestamp(array.type):
        array = array.cast(pa.timestamp("us", "UTC" if array.type.tz else None), safe=False)
    elif pa.types.is_duration(array.type):
        array = pa.array(array.to_pandas().dt.total_seconds())
    return pc.utf8_trim_whitespace(array.cast(pa.string()).fill_null(""))
