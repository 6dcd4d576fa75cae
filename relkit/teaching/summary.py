"""The paperwork of a reliability study: the records of each part come in, and one page goes out."""

from __future__ import annotations

import io
import math
import re
from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from ..data import LifeData, life_file, parts_file, read_life_data, read_parts
from ..data._table import Table, read_table, words
from ..models import Lifetime
from .diagrams import Diagram
from .style import require_alt, styled

DOWN_TIME = r"(mean )?(down ?time|repair time|time to repair|mdt|mttr)( .*)?"
HOURS = {"seconds?|secs?": 1 / 3600, "minutes?|mins?": 1 / 60, **parts_file._HOURS}
NOT_TIME = r"\b(km|kilomet(er|re)s|miles|mileage|distance|cycles|revolutions)\b"

CSS = """
@page { size: A4; margin: 12mm }
body { font: 12px/1.35 Arial, Helvetica, sans-serif; color: #222; background: #fff; max-width: 186mm;
  margin: 0 auto; padding: 12px }
h1 { font-size: 20px; margin: 0 0 4px }
h2 { font-size: 14px; margin: 12px 0 4px; color: #005a8c; break-after: avoid }
p, ul { margin: 4px 0 }
ul { padding-left: 18px }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 2px 10px 2px 0; border-bottom: 1px solid #ddd }
thead th { border-color: #222 }
tbody th { font-weight: normal; overflow-wrap: anywhere }
svg, img { display: block; margin: 0 auto; max-width: 100%; break-inside: avoid }
div { display: flex; flex-wrap: wrap; gap: 0 18px }
section { flex: 1 1 240px; min-width: 0 }
section:has(svg) { flex-basis: 420px }
@media print { body { padding: 0; font-size: 11px } svg { max-height: 80mm } }
"""


class Record(NamedTuple):
    """What is on file about one kind of part. Times are in hours."""

    quantity: int
    listed: Lifetime  # of one unit, as the parts list gives it
    down_time: float | None  # the mean, per failure
    log: LifeData | None


def read_records(parts: Any, log: Any = None, *, decimal: str | None = None) -> dict[str, Record]:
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

    Examples
    --------
    >>> parts = pd.DataFrame({"Part": ["pump"], "Qty": [2], "MTBF": [9000], "Down time (days)": [2]})
    >>> log = pd.DataFrame({"Part": ["Pump", "Pump"], "Age (h)": [700, 5000], "Status": ["F", "S"]})
    >>> pump = read_records(parts, log)["pump"]
    >>> pump.quantity, pump.down_time, pump.log.failures
    (2, 48.0, 1)
    """
    lines = read_parts(parts, decimal=decimal)
    logs = {} if log is None else _logs(log, list(lines), decimal)
    records = {}
    for (name, line), down_time in zip(lines.items(), _down_times(parts, decimal), strict=True):
        units = getattr(line, "parts", [line])
        records[name] = Record(len(units), units[0], down_time, logs.get(name))
    return records


def _down_times(source: Any, decimal: str | None) -> list[float | None]:
    def role(header: str) -> str | None:
        return "down time" if re.fullmatch(DOWN_TIME, header) else parts_file._role(header)

    chosen = dict.fromkeys([*parts_file._ROLES, "down time"])
    table = read_table(source, role, chosen, [("name",), ("mtbf", "rate", "scale")], None, None)
    if "down time" not in table.cells:
        return [None] * len(table.rows)
    values = table.numbers(["mtbf", "rate", "shape", "scale", "down time"], decimal)["down time"]
    for i, value in enumerate(values):
        if value <= 0 or value == math.inf:
            table.refuse("down time", i, "is not a down time; enter a number above 0, or leave it empty")
    return [None if math.isnan(value) else value * _hours(table, "down time") for value in values]


def _logs(source: Any, names: list[str], decimal: str | None) -> dict[str, LifeData]:
    def role(header: str) -> str | None:
        return "part" if parts_file._role(header) == "name" else life_file._role(header)

    everything = read_life_data(source, decimal=decimal)
    table = read_table(source, role, dict.fromkeys([*life_file._ROLES, "part"]), [("time",)], None, None)
    if "part" not in table.cells:
        raise ValueError(f"{table.layout.label} does not say whose each row is; add a column headed 'Part'")
    spellings = {name.casefold(): name for name in names} | {name: name for name in names}
    rows: dict[str, list[int]] = {}
    for i, cell in enumerate(table.cells["part"]):
        typed = " ".join(str(cell).split())
        name = spellings.get(typed) or spellings.get(typed.casefold())
        if name is None:
            table.refuse("part", i, f"is not in the parts list; write one of {names!r:.300}")
        if everything.counts[i]:
            rows.setdefault(name, []).append(i)
    times = everything.times * _hours(table, "time")
    return {name: LifeData(times[i], everything.failed[i], everything.counts[i]) for name, i in rows.items()}


def _hours(table: Table, role: str) -> float:
    """Return the hours in the unit that a column's header names, or 1 if it names none."""
    header = words(table.headers[role])
    if re.search(NOT_TIME, header):
        raise ValueError(
            f"{table.layout.label}, column {table.headers[role]!r}: the parts list is in hours, "
            "so convert this column to hours and say so in its header"
        )
    return next((h for unit, h in reversed(HOURS.items()) if re.search(rf"\b({unit})\b", header)), 1.0)


def write_summary(path: str | Path, title: str, *rows: Mapping[str, Iterable[Any]]) -> None:
    """Write an HTML page that needs no other file. All text appears exactly as it is given.

    Parameters
    ----------
    path : str or Path
        A file that is there already is replaced.
    title : str
    *rows : dict
        Each is ``{heading: contents}`` for sections that stand side by side. The contents are a list of
        texts, lists of texts, DataFrames, block diagrams, and pairs of a figure and its alt text.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = Path(folder, "summary.html")
    ...     write_summary(page, "R&D rig", {"Assumptions": [["Parts fail independently."]]})
    ...     "<h1>R&amp;D rig</h1>" in page.read_text("utf-8")
    True
    """
    body = "".join(f"<div>{''.join(map(_section, row, row.values()))}</div>\n" for row in rows)
    Path(path).write_text(
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{CSS}</style>\n<h1>{escape(title)}</h1>\n{body}</html>\n",
        encoding="utf-8",
    )


def _section(heading: str, items: Iterable[Any]) -> str:
    return f"<section><h2>{escape(heading)}</h2>\n" + "\n".join(map(_html, items)) + "</section>\n"


def _html(item: Any) -> str:
    match item:
        case str():
            return f"<p>{escape(item)}</p>"
        case Diagram():
            return item.svg
        case pd.DataFrame():
            head = "".join(f"<th>{escape(str(cell))}</th>" for cell in [item.index.name or "", *item.columns])
            rows = "".join(
                f"<tr><th>{escape(str(name))}</th>{''.join(f'<td>{escape(str(c))}</td>' for c in cells)}</tr>"
                for name, *cells in item.itertuples()
            )
            return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
        case (Figure() as fig, alt):
            require_alt(alt)
            return f'<img alt="{escape(alt)}" src="data:image/svg+xml;base64,{_svg(fig)}">'
        case list() if all(isinstance(line, str) for line in item):
            return "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in item) + "</ul>"
    raise TypeError(
        f"a section holds texts, lists of texts, DataFrames, diagrams and (figure, alt), not {item!r:.80}"
    )


def _svg(fig: Figure) -> str:
    """Return a figure in base 64. Its text stays text, so that the browser's fonts can show any script."""
    picture = io.BytesIO()
    with styled(), mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "relkit"}):
        fig.savefig(picture, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return b64encode(picture.getvalue()).decode()
