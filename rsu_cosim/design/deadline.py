"""The time limit and Ctrl-C. They decide where a search stops, and never which way it goes."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Deadline:
    """When work must end: at its time limit, or at Ctrl-C."""

    def __init__(self, seconds: float) -> None:
        self.interrupted = False
        self._end = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    def check(self) -> None:
        if not self.seconds_left:
            raise TimeoutError

    def expire(self) -> None:
        self._end = -math.inf

    def interrupt(self) -> None:
        self.interrupted = True
        self.expire()

    @contextmanager
    def ending_at_ctrl_c(self) -> Iterator[None]:
        """Within the block, Ctrl-C calls `interrupt`. A host program's own handler stays."""
        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if is_ours:
            signal.signal(signal.SIGINT, lambda *_: self.interrupt())
        try:
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)
