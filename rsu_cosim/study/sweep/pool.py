"""Steps on this machine's processes, which write straight into the run folder."""

from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

from rsu_cosim.study.sweep.steps import Step
from rsu_cosim.study.workers import Machine, process_pool, stop


class Pool:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self.executor: Executor | None = None
        """None until a step starts, so that a finished sweep starts no process."""

    def capacity(self) -> int:
        return self._machine.jobs

    def start(self, step: Step) -> Future[Any]:
        self.executor = process_pool(self._machine.jobs)  # A new one, if a worker has died.
        return self.executor.submit(step.run, Machine(1, self._machine.backend))

    def finish(self, step: Step, future: Future[Any]) -> BaseException | None:
        return future.exception()


@contextmanager
def local_pool(machine: Machine) -> Iterator[Pool]:
    """Workers that stay warm after the block, unless it is cut short."""
    pool = Pool(machine)
    try:
        yield pool
    except BaseException:
        if pool.executor:
            stop(pool.executor)
        raise
