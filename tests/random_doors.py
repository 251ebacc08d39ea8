"""Changeovers, goods and doors at the places of tasks, added at random to a problem in JSON form."""

import random
from typing import Any

Json = dict[str, Any]

DOOR_FEATURES = frozenset({"changeover", "goods", "sites"})
_GOODS = ["chilled", "dry", "frozen"]


def add_doors(problem: Json, on: set[str], draw: random.Random, step: int, origin: int) -> None:
    """Times are multiples of `step`, a quarter of an hour or what stands for it, and count from `origin`."""
    if "goods" in on and "docks" in problem:
        _add_goods(problem, draw)
    if "sites" in on:
        _add_sites(problem, draw, step, origin)
    for group in problem.get("docks", ()) if "changeover" in on else ():
        group["changeover"] = draw.choice([0, 1, 1, 2, 4]) * step


def _add_goods(problem: Json, draw: random.Random) -> None:
    problem["docks"] += [group | {"id": 200 + group["id"]} for group in problem["docks"]]
    for group in problem["docks"]:
        if draw.random() < 0.8:
            group["goods"] = draw.sample(_GOODS, draw.randint(1, 2))
    for job in problem["jobs"]:
        if draw.random() < 0.7:
            job["goods"] = draw.choice(_GOODS[:2] * 4 + _GOODS[2:])


def _add_sites(problem: Json, draw: random.Random, step: int, origin: int) -> None:
    """Tasks move together first, so that vehicles meet."""
    starts = {vehicle.get("start_index") for vehicle in problem["vehicles"]}
    halves = [shipment[half] for shipment in problem.get("shipments", ()) for half in ("pickup", "delivery")]
    tasks = [task for task in problem["jobs"] + halves if task["location_index"] not in starts]
    hosts = draw.sample(tasks, (len(tasks) + 3) // 4)
    for task in tasks:
        if task not in hosts and draw.random() < 0.6:
            host = draw.choice(hosts)
            task |= {key: host[key] for key in ("location_index", "location")}
    types = sorted({vehicle["type"] for vehicle in problem["vehicles"]})
    for host in {host["location_index"]: host for host in hosts}.values():
        host["service"] = host["service"] or step
        place = {"location_index": host["location_index"]}
        for number in range(draw.choice([1, 1, 2])):
            group = place | {
                "id": 1000 + 2 * host["location_index"] + number,
                "count": draw.choice([1, 1, 2]),
            }
            if draw.random() < 0.2:
                group["vehicle_types"] = [draw.choice(types)]
            if draw.random() < 0.3:
                closes = origin + draw.randint(12, 30) * step
                group["time_windows"] = [
                    [origin, closes],
                    [closes + draw.randint(1, 4) * step, origin + 56 * step],
                ]
            problem.setdefault("docks", []).append(group)
        if draw.random() < 0.3:
            problem.setdefault("crews", []).append(place | {"count": 1})
