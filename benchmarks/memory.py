"""The memory of this process and its children."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil


def family() -> list[psutil.Process]:
    """This process and all its descendants."""
    return [psutil.Process(), *psutil.Process().children(recursive=True)]


@contextmanager
def sampled_megabytes() -> Iterator[list[float]]:
    """A list that gets their resident memory together, every 10 ms."""
    samples: list[float] = []
    done = threading.Event()

    def watch() -> None:
        while not samples or not done.wait(0.01):
            with suppress(psutil.Error):
                samples.append(sum(process.memory_info().rss for process in family()) / 1e6)

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()
