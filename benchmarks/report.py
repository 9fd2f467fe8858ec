# SPDX-License-Identifier: GPL-3.0-or-later
"""What the benchmarks share: printing a table, and running on every core."""

from collections.abc import Callable, Iterable, Sequence
from multiprocessing import Pool
from typing import Any


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for docs/benchmarks.md."""
    print("|", " | ".join(headings), "|\n" + "|---" * len(headings) + "|")
    for row in rows:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print("|", " | ".join(cells), "|", flush=True)
    print()


def in_parallel(function: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> list[Any]:
    with Pool() as pool:
        return pool.starmap(function, cases, chunksize=1)
