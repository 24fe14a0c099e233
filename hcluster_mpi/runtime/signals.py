"""Cleaning up before SIGINT or SIGTERM ends the process."""

import ctypes
import os
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress


@contextmanager
def before_fatal_signals(action: Callable[[], object]) -> Iterator[None]:
    """Within a block, run an action before either signal ends the process.

    A signal that the program handles or ignores is left alone.
    """
    fatal = [s for s in (signal.SIGTERM, signal.SIGINT) if signal.getsignal(s) == signal.SIG_DFL]
    if not fatal or threading.current_thread() is not threading.main_thread():
        yield
        return
    stopping = threading.RLock()

    def stop(number: int, _: object = None) -> None:
        with stopping:  # or one thread could end the process in the middle of the other's action
            with suppress(OSError):
                action()
            ctypes.CDLL(None).signal(number, None)  # Python's own is for the main thread only
            signal.raise_signal(number)

    with ExitStack() as stack:
        with suppress(RuntimeError, OSError):  # no room for a thread or a pipe
            stack.enter_context(_listening(fatal, stop))
        for number in fatal:
            stack.callback(signal.signal, number, signal.SIG_DFL)
            signal.signal(number, stop)
        yield


@contextmanager
def _listening(numbers: Collection[int], stop: Callable[[int], None]) -> Iterator[None]:
    """A handler waits for compiled code to return, and mpirun kills sooner. A thread need not."""

    def listen() -> None:
        while number := os.read(reader, 1)[0]:
            if number in numbers:
                stop(number)
            elif earlier >= 0:  # pass it on to the event loop that listened before
                with suppress(OSError):
                    os.write(earlier, bytes([number]))

    with ExitStack() as stack:
        reader, writer = os.pipe()
        stack.callback(os.close, reader)
        stack.callback(os.close, writer)
        os.set_blocking(writer, False)
        earlier = signal.set_wakeup_fd(writer)
        stack.callback(signal.set_wakeup_fd, earlier)
        thread = threading.Thread(target=listen, daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(os.write, writer, b"\0")
        yield
