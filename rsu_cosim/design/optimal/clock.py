"""The deadline of a search that runs compiled kernels."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core.event import Listener, install_listener

from rsu_cosim.design.deadline import Deadline


class Clock(Deadline, Listener):  # type: ignore[misc]
    """A deadline for all threads. It stands still while Numba compiles."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self._compiling_since: list[float] = []

    @contextmanager
    def running(self) -> Iterator[None]:
        """Listen to Numba and to Ctrl-C for the length of the block."""
        with self.ending_at_ctrl_c(), install_listener("numba:compile", self):
            yield

    def check(self) -> None:
        if not self._compiling_since:
            super().check()

    def interrupt(self) -> None:
        """Stop at the next check, since an exception is not safe while a kernel returns."""
        super().interrupt()
        if self._compiling_since:
            raise KeyboardInterrupt

    def on_start(self, event: object) -> None:
        self._compiling_since.append(time.monotonic())

    def on_end(self, event: object) -> None:
        if len(self._compiling_since) == 1:
            self._end += time.monotonic() - self._compiling_since[0]
        del self._compiling_since[-1:]
