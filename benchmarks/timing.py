"""Time a job, and print its row of the table."""

import os
import subprocess
import sys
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


def process(*command: str, cwd: str = ".") -> float:
    """Run a command, and give its peak memory in GB."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=cwd)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def row(job: str, own: str, baseline: str, ratio: str, target: str) -> None:
    print(f"| {job} | {own} | {baseline} | {ratio} | {target} |", flush=True)
