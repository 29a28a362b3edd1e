"""Carries exceptions, Ctrl-C among them, from callbacks across the C library to its caller."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# From terminals, timers and batch systems.
STOPPING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM, signal.SIGUSR1,
                    signal.SIGUSR2)


class Pending(threading.local):
    """The first exception of this thread's call, on whose callbacks all run."""

    exception: BaseException | None = None

    def keep(self, exception: BaseException) -> None:
        self.exception = self.exception or exception


pending = Pending()


def deferring(handler: Callable[..., object]) -> Callable[..., None]:
    def handle(*arguments: object) -> None:
        try:
            handler(*arguments)
        except BaseException as exception:
            pending.keep(exception)
    return handle


@contextmanager
def deferred_exceptions() -> Iterator[None]:
    """A signal's handler would raise on entering a callback, where ctypes drops the exception."""
    numbers = STOPPING_SIGNALS if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: (handler, deferring(handler)) for number in numbers
                if callable(handler := signal.getsignal(number))}
    outer, pending.exception = pending.exception, None
    try:
        for number, (_, deferred) in handlers.items():
            signal.signal(number, deferred)
        yield
    finally:
        for number, (original, deferred) in handlers.items():
            if signal.getsignal(number) is deferred:  # A handler may have installed another.
                signal.signal(number, original)
        own, pending.exception = pending.exception, outer
        if own is not None:
            raise own
