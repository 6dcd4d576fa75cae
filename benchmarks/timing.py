"""The stopwatch, and the Markdown tables in which the results are printed."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any


def race(calls: Sequence[Callable[[], Any]], seconds: float = 3.0) -> list[tuple[float, Any]]:
    """Return the median time and the result of each call.

    After one untimed call each, they take turns, so that a busy moment on the machine slows all alike.
    A turn repeats the call for 20 ms. Each has 3 turns, and more, up to 25, while its `seconds` last.
    """
    results = [call() for call in calls]
    times: list[list[float]] = [[] for _ in calls]
    for turn in range(25):
        for call, taken in zip(calls, times, strict=True):
            end = time.perf_counter() + (0.02 if turn < 3 or sum(taken) < seconds else 0)
            while (start := time.perf_counter()) < end:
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
