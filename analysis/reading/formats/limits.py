"""How much input is accepted."""

from ...core.errors import ReadError

MAX_BYTES = 500 * 2**20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 200_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise ReadError(
            f"The data is larger than the limit of {MAX_BYTES // 2**20} MB (unpacked). "
            "Split the file or keep only the columns you need."
        )


def check_shape(rows: int, columns: int = 1) -> None:
    for size, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if size > limit:
            raise ReadError(f"The table has more than the limit of {limit:,} {what}. Split it or leave some out.")
