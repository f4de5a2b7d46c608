"""Python's values as the command's input. Numbers are written with all their digits."""

import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def as_dates(index: "pd.Index[Any]") -> "pd.Index[Any]":
    """Days are written as days: with their zone's offset, a change to summer time would make them uneven."""
    if index.inferred_type in ("date", "datetime"):
        index = pd.DatetimeIndex(index)
    if isinstance(index, pd.DatetimeIndex) and index.tz is not None:
        local = index.tz_localize(None)
        return local if local.is_normalized else index
    return index


def table_text(table: "pd.DataFrame | pd.Series[Any]", header: bool = True) -> str:
    """A table as CSV. An index is left out if it holds only numbers without a name."""
    frame = pd.DataFrame(table).copy(deep=False)
    if frame.index.names != [None] or not pd.api.types.is_numeric_dtype(frame.index):
        frame = frame.rename_axis([name or "date" for name in frame.index.names]).reset_index(
            allow_duplicates=True
        )
    for i, (_, column) in enumerate(frame.items()):
        # A float32 would be written with only the digits that tell it from other float32s.
        if pd.api.types.is_float_dtype(column):
            frame.isetitem(i, column.to_numpy(dtype=float, na_value=np.nan))
        elif isinstance(column.dtype, pd.DatetimeTZDtype):
            frame.isetitem(i, as_dates(pd.Index(column)).array)
    return frame.to_csv(index=False, header=header, lineterminator="\n")


def series_input(series: Any) -> tuple[str, dict[str, Any]]:
    """A series as CSV, with the options that leave the command's reader nothing to guess."""
    reading: dict[str, Any] = {"delimiter": "comma", "decimal": "point", "header": True}
    if isinstance(series, pd.DataFrame):
        return table_text(series), reading
    values = series if isinstance(series, pd.Series) else pd.Series(series)
    if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_complex_dtype(values):
        values = values.astype("Float64")
    # As objects, the values take a text for a gap: an empty line would pass for no row at all.
    cells = values.astype(object).where(values.notna(), "NA")
    index = as_dates(values.index)
    is_dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    # Text in the index may be dates, which the command knows how to tell.
    if is_dated or index.inferred_type == "string":
        cells.index = index
        reading |= {"column": 2, "date_column": 1 if is_dated else None}
    else:
        cells.index = pd.RangeIndex(len(cells))
        reading |= {"column": 1, "date_column": "none"}
    # Without a header, a message's line 5 is the fifth value.
    return table_text(cells, header=False), reading | {"header": False}


def to_json(value: Any, scratch: Path) -> str:
    """Options or a study as JSON. A table becomes the path of a file in `scratch`."""

    def plain(item: Any, key: object = None) -> Any:
        if isinstance(item, pd.DataFrame) or (isinstance(item, pd.Series) and key in ("file", "data")):
            file = Path(tempfile.mkdtemp(dir=scratch), "data.csv")
            file.write_bytes(table_text(item).encode())
            return str(file)
        if isinstance(item, Mapping):
            return {name: plain(each, name) for name, each in item.items()}
        if hasattr(item, "tolist"):
            return plain(item.tolist(), key)
        if isinstance(item, list | tuple | range):
            return [None if pd.isna(each) is True else plain(each) for each in item]
        # JSON has no NaN or infinity. As text, the command refuses them by name.
        if isinstance(item, float) and not np.isfinite(item):
            return str(item)
        return os.fspath(item) if isinstance(item, os.PathLike) else item

    return json.dumps(plain(value), default=str)
