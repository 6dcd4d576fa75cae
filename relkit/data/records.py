"""A parts list and a failure log, paired by the name of the part."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import Any, NamedTuple

from relkit.data import life_file, parts_file
from relkit.data._table import Table, read_table, words
from relkit.data.life_data import LifeData
from relkit.data.life_file import read_life_data
from relkit.data.parts_file import read_parts
from relkit.models import Lifetime

DOWN_TIME = r"(mean )?(down ?time|repair time|time to repair|mdt|mttr)( .*)?"
HOURS = {"seconds?|secs?": 1 / 3600, "minutes?|mins?": 1 / 60, **parts_file._HOURS}
NOT_TIME = r"\b(km|kilomet(er|re)s|miles|mileage|distance|cycles|revolutions)\b"


class Record(NamedTuple):
    """What is on file about one kind of part. Times are in hours."""

    quantity: int
    listed: Lifetime  # of one unit, as the parts list gives it
    down_time: float | None  # the mean, per failure
    log: LifeData | None


def read_records(
    parts: Any,
    log: Any = None,
    *,
    decimal: str | None = None,
    sheet: Any = None,
    encoding: str | None = None,
) -> dict[str, Record]:
    """Read a parts list and a failure log, and pair them by the name of the part.

    Parameters
    ----------
    parts : path or pandas.DataFrame
        As for `read_parts`. It may also have a column headed "Down time", "MDT" or "MTTR".
    log : path or pandas.DataFrame, optional
        As for `read_life_data`, with a column that names the part in each row. Letter case does not matter.
        Times are turned into hours if their header names another unit.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers do not show it.
    sheet : str or (str, str), optional
        The sheet of both workbooks, or the parts list's and then the log's.
    encoding : str, optional
        The encoding of both text files.

    Examples
    --------
    >>> import pandas as pd
    >>> parts = pd.DataFrame({"Part": ["pump"], "Qty": [2], "MTBF": [9000], "Down time (days)": [2]})
    >>> log = pd.DataFrame({"Part": ["Pump", "Pump"], "Age (h)": [700, 5000], "Status": ["F", "S"]})
    >>> pump = read_records(parts, log)["pump"]
    >>> pump.quantity, pump.down_time, pump.log.failures
    (2, 48.0, 1)
    """
    sheets = sheet if isinstance(sheet, tuple | list) else (sheet, sheet)
    if len(sheets) != 2:
        raise ValueError(f"sheet must be one name, or the pair (parts list's, log's), not {sheet!r}")
    lines = read_parts(parts, decimal=decimal, sheet=sheets[0], encoding=encoding)
    logs = {} if log is None else _logs(log, list(lines), decimal, sheets[1], encoding)
    down_times = _down_times(parts, decimal, sheets[0], encoding)
    records = {}
    for (name, line), down_time in zip(lines.items(), down_times, strict=True):
        units = getattr(line, "parts", [line])
        records[name] = Record(len(units), units[0], down_time, logs.get(name))
    return records


def _down_times(
    source: Any, decimal: str | None, sheet: str | None, encoding: str | None
) -> list[float | None]:
    def role(header: str) -> str | None:
        return "down time" if re.fullmatch(DOWN_TIME, header) else parts_file._role(header)

    chosen = dict.fromkeys([*parts_file._ROLES, "down time"])
    table = read_table(source, role, chosen, [("name",), ("mtbf", "rate", "scale")], sheet, encoding)
    if "down time" not in table.cells:
        return [None] * len(table.rows)
    values = table.numbers(["mtbf", "rate", "shape", "scale", "down time"], decimal)["down time"]
    for i, value in enumerate(values):
        if value <= 0 or value == math.inf:
            table.refuse("down time", i, "is not a down time; enter a number above 0, or leave it empty")
    return [None if math.isnan(value) else value * _hours(table, "down time") for value in values]


def _logs(
    source: Any, names: list[str], decimal: str | None, sheet: str | None, encoding: str | None
) -> dict[str, LifeData]:
    def role(header: str) -> str | None:
        return "part" if parts_file._role(header) == "name" else life_file._role(header)

    everything = read_life_data(source, decimal=decimal, sheet=sheet, encoding=encoding)
    table = read_table(source, role, dict.fromkeys([*life_file._ROLES, "part"]), [("time",)], sheet, encoding)
    if "part" not in table.cells:
        raise ValueError(f"{table.layout.label} does not say whose each row is; add a column headed 'Part'")
    spellings = {_folded(name): name for name in names} | {name: name for name in names}
    rows: dict[str, list[int]] = {}
    for i, cell in enumerate(table.cells["part"]):
        typed = " ".join(str(cell).split())
        name = spellings.get(typed) or spellings.get(_folded(typed))
        if name is None:
            table.refuse("part", i, f"is not in the parts list; write one of {names!r:.300}")
        if everything.counts[i]:
            rows.setdefault(name, []).append(i)
    times = everything.times * _hours(table, "time")
    return {name: LifeData(times[i], everything.failed[i], everything.counts[i]) for name, i in rows.items()}


def _folded(name: str) -> str:
    """Return a name without its letter case, and with each accent encoded in one way."""
    return unicodedata.normalize("NFKC", name).casefold()


def _hours(table: Table, role: str) -> float:
    """Return the hours in the unit that a column's header names, or 1 if it names none."""
    header = words(table.headers[role])
    if re.search(NOT_TIME, header):
        raise ValueError(
            f"{table.layout.label}, column {table.headers[role]!r}: the parts list is in hours, "
            "so convert this column to hours and say so in its header"
        )
    return next((h for unit, h in reversed(HOURS.items()) if re.search(rf"\b({unit})\b", header)), 1.0)
