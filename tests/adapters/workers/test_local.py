import multiprocessing
from functools import partial

from dockvrp.adapters.workers.runs import Workers
from dockvrp.errors import InputError
from tests.worker_runs import Parcel, die_always, die_on_the_third, square, square_in_company

SQUARES = {number: number**2 for number in range(6)}


def values(function, parcel, items, count=2):
    return {item: outcome.value for item, outcome in Workers(count).map(function, parcel, items)}


def test_shared_data_travels_once_to_each_process(tmp_path):
    parcel = Parcel(tmp_path)
    assert values(square_in_company, parcel, range(6)) == SQUARES
    assert len(parcel.arrivals()) == len(set(parcel.arrivals())) == 2


def test_a_failing_run_fails_alone():
    found = values(square, None, [2, "wrong", None, 4], count=1)
    assert (found[2], found[4]) == (4, 16)
    assert isinstance(found["wrong"], InputError)
    assert "Internal error: TypeError" in str(found[None])


def test_the_run_of_a_killed_process_is_done_again(tmp_path):
    assert values(partial(die_on_the_third, tmp_path, square), None, range(6)) == SQUARES
    assert len(list(tmp_path.glob("run-*"))) == 7


def test_a_run_that_kills_every_process_is_given_up():
    found = values(die_always, None, range(6))
    assert "died 3 times" in str(found.pop(3))
    assert found == {number: value for number, value in SQUARES.items() if number != 3}


def test_items_are_drawn_as_processes_come_free_and_closing_ends_them():
    items = iter(range(100))
    outcomes = Workers(2).map(square, None, items)
    next(outcomes)
    outcomes.close()
    assert next(items) == 2
    assert multiprocessing.active_children() == []
