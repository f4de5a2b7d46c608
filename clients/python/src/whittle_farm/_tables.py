"""The command's tables as data frames."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

# Whatever they look like, these hold text: 007 is not 7.
TEXT_COLUMNS = ["experiment", "baseline", "each", "date"]
# The apostrophe that keeps a spreadsheet from taking text for a formula.
GUARD = re.compile("(?:^|(?<=[;\t\r\n]))'(?=[\\s\"]*[-=+@\uff1d\uff0b\uff0d\uff20])")
# Before 3.1, pandas reads numbers to the last bit only on request. Since then it warns of the request.
PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
EXACT: dict[str, Any] = {"float_precision": "round_trip"} if PANDAS < (3, 1) else {}


def read_table(file: Path) -> pd.DataFrame:
    table: pd.DataFrame = pd.read_csv(
        file,
        dtype=dict.fromkeys(TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        **EXACT,
    )
    return table


def restore_names(table: pd.DataFrame, experiments: list[dict[str, Any]]) -> pd.DataFrame:
    """Takes names and ids from summary.json, since an apostrophe in a table may also be the user's own."""
    ids = {each["name"]: each.get("member", {}).get("id") for each in experiments}
    for column in {"experiment", "baseline"} & set(table.columns):
        names = {name: name if name in ids else GUARD.sub("", name) for name in table[column].unique()}
        table[column] = table[column].map(names)
    if "each" in table:
        table["each"] = table["experiment"].map(ids)
    return table


def restore_dates(table: pd.DataFrame, index: object) -> pd.DataFrame:
    """Gives the column `date` the type of the index that it came from."""
    if "date" not in table or not isinstance(index, pd.Index):
        return table
    codes, labels = pd.factorize(table["date"], use_na_sentinel=False)
    if isinstance(index, pd.PeriodIndex):
        table["date"] = pd.PeriodIndex(labels, freq=index.freq)[codes]
    elif index.inferred_type in ("datetime64", "datetime", "date"):
        dates, zone = pd.DatetimeIndex(labels), getattr(index[0], "tzinfo", None)
        table["date"] = (dates.tz_convert(zone) if dates.tz else dates.tz_localize(zone))[codes]
    return table
