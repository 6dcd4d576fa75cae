"""The stopwatch, and the Markdown tables in which the results are printed."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any


def race(calls: Sequence[Callable[[], Any]], seconds: float = 3.0) -> list[tuple[float, Any]]:
    """Return the median time and the result of each call.

    After one untimed call each, they take turns, so that a busy moment on the machine slows all alike.
    Each is timed 3 times, and then until it has had 41 turns or used its `seconds`.
    """
    results = [call() for call in calls]
    times: list[list[float]] = [[] for _ in calls]
    for turn in range(41):
        for call, taken in zip(calls, times, strict=True):
            if turn < 3 or sum(taken) < seconds:
                start = time.perf_counter()
                call()
                taken.append(time.perf_counter() - start)
    return list(zip(map(statistics.median, times), results, strict=True))


def duration(seconds: float) -> str:
    value, unit = (seconds, "s") if seconds >= 1 else (1000 * seconds, "ms")
    return f"{value:.0f} {unit}" if value >= 10 else f"{value:#.2g} {unit}"


def factor(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.1f}×"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table, each row as soon as it is ready."""
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
