"""Solvers for a resident process. Each sends the number of its process first."""

import os
import signal
import time

from museplan.runtime.result import Outcome, Status


def load(_):
    pass


def finish(send):
    send(os.getpid())
    return Outcome(Status.UNSOLVABLE)


def chatter(send):
    """Never ends, and is in the middle of a long message for most of the time."""
    send(os.getpid())
    while True:
        send("x" * 300_000)


def ignore_the_signal(send):
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)
    send(os.getpid())
    time.sleep(600)


def crash(send):
    send(os.getpid())
    os.kill(os.getpid(), signal.SIGKILL)


def grow(send):
    send(os.getpid())
    ballast = b"x" * 150_000_000
    time.sleep(600)
    return ballast
