"""The step function for doors and crews."""

from dockvrp.model.calendar import Calendar


def test_a_period_that_starts_as_another_ends_does_not_meet_it():
    calendar = Calendar.of([(0, 9, 1), (9, 20, 1), (5, 10, 1)])
    assert calendar.periods == [(0, 5, 1), (5, 10, 2), (10, 20, 1)]
    assert calendar.peak == 2
    assert calendar.at([-1, 0, 9, 10, 20]) == [0, 1, 2, 1, 0]


def test_times_before_zero_count_like_any_other():
    calendar = Calendar.of([(-10, -1, 3)])
    assert list(calendar) == [(-10, 3), (-1, 0)]
    assert calendar.between(-12, 4) == [(0, 2), (3, 9), (0, 5)]
    assert calendar.area(-5, 100) == 12
