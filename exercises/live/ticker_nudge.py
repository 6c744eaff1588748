"""Lets an action wake this process's ticker, which would otherwise notice within 200 ms."""

import threading

nudged = threading.Event()


def nudge_ticker() -> None:
    nudged.set()
