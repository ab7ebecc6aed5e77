"""All work on a warehouse is done in one other process, a job at a time.

The page therefore never waits on it, two tabs never contend for the file, and a job is cancelled by ending the
process, which DuckDB takes as a transaction that was never committed.
"""

import asyncio
import importlib
import signal
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from threading import Thread
from typing import Any

from salmon_wh.api import Warehouse
from salmon_wh.errors import SalmonError

Work = Callable[..., Any]  # A function at the top of a module. It takes the warehouse, and then its arguments.

_SLOW_TO_IMPORT = ("salmon_wh.output.report.html", "salmon_wh.ingest.load", "salmon_wh.analyses.goals.goal")
_IDLE_SECONDS = 0.5
_pipes: list[Any] = []


class Cancelled(Exception):
    """The user stopped the job, or a later one took its place."""


def tell(step: str) -> None:
    """From inside a job, say how far it has come."""
    for pipe in _pipes:
        pipe.send(("step", step))


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _pipes.append(pipe)
    waiting = ["salmon_wh.app.shell", *_SLOW_TO_IMPORT]
    with suppress(EOFError, OSError):  # The app has ended.
        while True:
            if waiting and not pipe.poll(_IDLE_SECONDS * (len(waiting) == len(_SLOW_TO_IMPORT))):
                importlib.import_module(waiting.pop(0))
                continue
            work, path, arguments = pipe.recv()
            warehouse = Warehouse(path)
            try:
                try:
                    answer = ("done", work(warehouse, *arguments))
                finally:
                    warehouse.close()
            except SalmonError as error:
                answer = ("refused", str(error))
            except Exception as error:
                traceback.print_exc()
                answer = (
                    "refused",
                    f"salmon-wh failed here, through no fault of yours: {type(error).__name__}: {error}",
                )
            pipe.send(answer)


@dataclass(eq=False)
class Job:
    work: Work
    path: Path
    arguments: tuple[Any, ...]
    is_cancelled: bool = False


class Worker:
    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._running: Job | None = None
        self._start()

    def _start(self) -> None:
        context = get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()

    @property
    def is_busy(self) -> bool:
        return self._turn.locked()

    def cancel(self, job: Job, *, if_running: bool = True) -> None:
        job.is_cancelled = True
        if job is self._running and if_running:
            self._process.kill()

    async def _off_the_loop(self, call: Callable[[], Any]) -> Any:
        """In a thread that does not keep the program from ending."""
        loop, answer = asyncio.get_running_loop(), asyncio.Future[Any]()

        def wait() -> None:
            try:
                own = call()
            except (EOFError, OSError):
                own = ("ended", None)
            with suppress(RuntimeError):
                loop.call_soon_threadsafe(lambda: None if answer.done() else answer.set_result(own))

        Thread(target=wait, daemon=True).start()
        return await answer

    async def run(self, job: Job, on_step: Callable[[str], Any]) -> Any:
        async with self._turn:
            if job.is_cancelled:
                raise Cancelled
            if not self._process.is_alive():
                self._start()
            self._running = job
            try:
                await on_step("")
                await self._off_the_loop(lambda: self._pipe.send((job.work, job.path, job.arguments)))
                while (answer := await self._off_the_loop(self._pipe.recv))[0] == "step":
                    await on_step(answer[1])
            finally:
                self._running = None
            if answer[0] == "ended":
                self.stop()
                self._start()
        if job.is_cancelled:
            raise Cancelled
        if answer[0] != "done":
            raise SalmonError(
                answer[1] or "The work stopped short, perhaps for want of memory. Nothing unfinished is stored."
            )
        return answer[1]
