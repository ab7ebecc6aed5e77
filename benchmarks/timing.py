"""Time a job, and print its row of the table."""

import time
from collections.abc import Callable
from statistics import median


def seconds(work: Callable[[], object], times: int) -> float:
    taken = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        taken.append(time.perf_counter() - start)
    return median(taken)


def row(job: str, own: str, baseline: str, ratio: str, target: str) -> None:
    print(f"| {job} | {own} | {baseline} | {ratio} | {target} |", flush=True)
