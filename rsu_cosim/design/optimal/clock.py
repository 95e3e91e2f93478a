"""The time limit and Ctrl-C. They decide where a search stops, and never which way it goes."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core.event import Listener, install_listener

from rsu_cosim.design.interruption import on_ctrl_c


class OutOfTimeError(Exception):
    """Unwinds the search, whose record already holds the answer."""


class Clock(Listener):  # type: ignore[misc]
    """A deadline for all threads. It stands still while Numba compiles."""

    def __init__(self, seconds: float) -> None:
        self.interrupted = False
        self._deadline = time.monotonic() + seconds
        self._compiling_since: list[float] = []

    @contextmanager
    def running(self) -> Iterator[None]:
        """Listen to Numba and to Ctrl-C for the length of the block."""
        with on_ctrl_c(self._interrupt), install_listener("numba:compile", self):
            yield

    def check(self) -> None:
        if time.monotonic() >= self._deadline and not self._compiling_since:
            raise OutOfTimeError

    def expire(self) -> None:
        self._deadline = -math.inf

    def on_start(self, event: object) -> None:
        self._compiling_since.append(time.monotonic())

    def on_end(self, event: object) -> None:
        if len(self._compiling_since) == 1:
            self._deadline += time.monotonic() - self._compiling_since[0]
        del self._compiling_since[-1:]

    def _interrupt(self) -> None:
        """Stop at the next check, since an exception is not safe while a kernel returns."""
        self.interrupted = True
        self.expire()
        if self._compiling_since:
            raise KeyboardInterrupt
