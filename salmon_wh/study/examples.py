"""The bundled studies."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from salmon_wh.api import connect
from salmon_wh.api.arguments import PathLike
from salmon_wh.errors import SalmonError
from salmon_wh.findings import remedies
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.study.folder import Built, Say, build
from salmon_wh.warehouse import bundled


def names() -> list[str]:
    return sorted(path.parent.name for path in bundled.folder("examples").glob("*/study.toml"))


def demo(name: str | None = None, out: PathLike = "out", *, say: Say = lambda message: None) -> list[Built]:
    """Build the bundled examples.

    Args:
        name: Only this one, such as moses-point; else all.
        out: Where to write.
        say: A function that is told of each load and warning, such as print.
    """
    if name is not None and name not in names():
        raise SalmonError.of("no-such-example", name=name, suggestion=suggestion(name, names()))
    return [build(bundled.folder("examples") / each, out, say=say) for each in ([name] if name else names())]


def _quietly(name: str, out: PathLike) -> tuple[Built, list[str]]:
    said: list[str] = []
    remedies.voice.set(remedies.command_line)
    return demo(name, out, say=said.append)[0], said


def demo_side_by_side(out: PathLike, say: Say) -> list[Built]:
    """Build them all, one on each processor. This is for the command: in a script, new processes would rerun it."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    def size(name: str) -> int:
        return sum(path.stat().st_size for path in (bundled.folder("examples") / name).rglob("*.*"))

    with TemporaryDirectory() as scratch:
        connect(Path(scratch, "first.duckdb"))  # The views are installed once, and the others copy them.
    built = []
    with ProcessPoolExecutor(min(os.cpu_count() or 1, len(names())), get_context("spawn")) as pool:
        jobs = {name: pool.submit(_quietly, name, out) for name in sorted(names(), key=size, reverse=True)}
        for name in names():
            found, said = jobs[name].result()
            built.append(found)
            say("\n".join(said))
    return built
