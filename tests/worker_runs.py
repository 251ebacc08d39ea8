"""Runs for the tests of workers. They have their own module so that other processes can import them."""

import itertools
import os
import signal
import time
from contextlib import suppress

from dockvrp.errors import InputError


class Parcel:
    """Shared data that writes down each process in which it arrives."""

    def __init__(self, folder):
        self.folder = folder

    def __setstate__(self, state):
        self.__dict__.update(state)
        with (self.folder / "arrivals").open("a") as file:
            print(os.getpid(), file=file)

    def arrivals(self):
        return (self.folder / "arrivals").read_text().split()


def wait_for(condition, seconds=120):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


def square(_parcel, number):
    if number == "wrong":
        raise InputError("That is no number.")
    return number**2


def square_in_company(parcel, number):
    """Holds its worker until a second one has the parcel too."""
    wait_for(lambda: len(parcel.arrivals()) >= 2)
    return number**2


def die_on_the_third(marks, function, shared, item):
    """Wraps a run. Of all workers together, the one that begins the third run is killed in it."""
    for number in itertools.count(1):
        with suppress(FileExistsError):
            (marks / f"run-{number}").touch(exist_ok=False)
            break
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return function(shared, item)


def die_always(_parcel, number):
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return number**2
