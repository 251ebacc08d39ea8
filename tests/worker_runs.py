"""Runs for the tests of workers. They live in a module of their own so that other processes can import them."""

import os
import signal
import time
from pathlib import Path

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


def square(_parcel, number):
    if number == "wrong":
        raise InputError("That is no number.")
    return number**2


def square_in_company(parcel, number):
    """Holds its worker until a second one has the parcel too."""
    while len(parcel.arrivals()) < 2:
        time.sleep(0.01)
    return number**2


def die_once(parcel, number):
    """The first worker to get the number 3 is killed."""
    mark = Path(parcel.folder, "died")
    if number == 3 and not mark.exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return number**2


def die_always(_parcel, number):
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return number**2
