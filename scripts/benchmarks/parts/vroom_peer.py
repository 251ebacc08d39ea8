"""VROOM on loading slots: each door and slot is a vehicle whose day begins when the slot ends."""

import json
import tempfile
from datetime import timedelta
from pathlib import Path
from typing import Any

import vroom

from dockvrp.model import Problem, Task, Travel

from .slots import Answer, Fleet, fleets

EXPLORATION = 5  # VROOM's highest


def solve(problem: Problem, seconds: float, threads: int) -> Answer:
    """VROOM's routes after at most about `seconds`."""
    vehicles = [
        (index, _vehicle(fleet, slot.departure))
        for index, fleet in enumerate(fleets(problem))
        for slot in fleet.slots
        for _ in range(slot.count)
    ]
    document = {
        "vehicles": [{"id": number, **vehicle} for number, (_, vehicle) in enumerate(vehicles)],
        "jobs": [{"id": number, **_job(task)} for number, task in enumerate(problem.tasks)],
        "matrices": {profile: _matrices(travel) for profile, travel in problem.travel.items()},
    }
    return [
        (vehicles[route["vehicle"]][0], tuple(step["id"] for step in route["steps"] if step["type"] == "job"))
        for route in solution(document, threads, timedelta(seconds=seconds))["routes"]
    ]


def solution(document: dict[str, Any], threads: int, limit: timedelta | None = None) -> Any:
    """VROOM's solution of a plain problem with matrices."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.json")
        path.write_text(json.dumps(document))
        return vroom.Input.from_json(str(path)).solve(EXPLORATION, threads, limit).to_dict()


def _vehicle(fleet: Fleet, departure: int) -> dict[str, Any]:
    """VROOM cannot charge for waiting. Charging route time as driving is the nearest that it gets."""
    model, rates = fleet.model, fleet.model.costs
    return {
        "profile": model.profile,
        "start_index": model.start,
        "end_index": model.end,
        "capacity": model.capacity,
        "skills": sorted(model.skills),
        "time_window": [departure, model.window[1]],
        "costs": {
            "fixed": round(fleet.fixed_cost),
            "per_hour": rates.per_hour + rates.per_route_hour,
            "per_km": rates.per_km,
        },
    }


def _job(task: Task) -> dict[str, Any]:
    return {
        "location_index": task.place,
        "service": task.service,
        "delivery": task.delivery,
        "pickup": task.pickup,
        "skills": sorted(task.skills),
        "time_windows": task.windows,
    }


def _matrices(travel: Travel) -> dict[str, Any]:
    given = {"durations": travel.durations, "distances": travel.distances}
    return {name: matrix.tolist() for name, matrix in given.items() if matrix is not None}
