"""Carries exceptions, Ctrl-C among them, from callbacks across the C library to its caller."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Pending(threading.local):
    """The first exception of this thread's call, on whose callbacks all run."""

    exception: BaseException | None = None

    def keep(self, exception: BaseException) -> None:
        self.exception = self.exception or exception


pending = Pending()


@contextmanager
def deferred_exceptions() -> Iterator[None]:
    """Python's own handler could raise on entering a callback, where ctypes would drop it."""
    takes_over = (threading.current_thread() is threading.main_thread()
                  and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    outer, pending.exception = pending.exception, None
    if takes_over:
        signal.signal(signal.SIGINT, lambda *_: pending.keep(KeyboardInterrupt()))
    try:
        yield
    finally:
        if takes_over:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        own, pending.exception = pending.exception, outer
        if own is not None:
            raise own
