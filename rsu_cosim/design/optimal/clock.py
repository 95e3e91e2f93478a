"""The time limit and Ctrl-C. They decide where a search stops, and never which way it goes."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core.event import Listener, install_listener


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
        takes_signal = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if takes_signal:
            signal.signal(signal.SIGINT, self._on_signal)
        try:
            with install_listener("numba:compile", self):
                yield
        finally:
            if takes_signal:
                signal.signal(signal.SIGINT, signal.default_int_handler)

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

    def _on_signal(self, number: int, frame: object) -> None:
        """Stop at the next check, since an exception is not safe while a kernel returns."""
        self.interrupted = True
        self.expire()
        if self._compiling_since:
            raise KeyboardInterrupt
