"""`dockvrp matrix`"""

from dockvrp.adapters import solve
from dockvrp.adapters.vroom.reader import read_problem
from tests.command import run
from tests.documents import ABSENT, edited, line_day, map_day, saved
from tests.real_vroom import vroom_answers


def test_every_location_gets_its_index_and_all_else_stays(tmp_path):
    halves = {"pickup": {"id": 1, "location": [5.2, 52.0]}, "delivery": {"id": 1, "location": [5.3, 52.0]}}
    docks = [{"id": 1, "count": 1, "location": [5.0, 52.0]}, {"id": 2, "count": 1}]
    day = map_day(shipments=[halves], loading={"fixed": 60}, docks=docks, note="mine")
    filled = run("matrix", saved(tmp_path, day)).json
    indices = {"vehicles[0].start_index": 0, "vehicles[0].end_index": 0, "docks[0].location_index": 0}
    indices |= {"jobs[0].location_index": 1, "jobs[1].location_index": 2}
    indices |= {"shipments[0].pickup.location_index": 2, "shipments[0].delivery.location_index": 3}
    assert filled == edited(day, {**indices, "matrices": filled["matrices"]})
    assert solve(filled, effort=1)["summary"]["cost"] == solve(day, effort=1)["summary"]["cost"]
    assert vroom_answers([filled], tmp_path)[0]["summary"]["unassigned"] == 0


def test_the_deprecated_matrix_becomes_matrices(tmp_path):
    old = edited(line_day(matrix=line_day()["matrices"]["car"]["durations"]), {"matrices": ABSENT})
    assert run("matrix", saved(tmp_path, old)).json == line_day()


def test_a_problem_with_one_profile_given_and_one_estimated_can_be_read_again(tmp_path):
    day = edited(map_day(matrices=line_day()["matrices"]), {"vehicles[0].end": ABSENT})
    day = edited(
        day, {"vehicles[0].start_index": 0, "jobs[0].location_index": 1, "jobs[1].location_index": 2}
    )
    day["vehicles"].append({**day["vehicles"][0], "id": 2, "profile": "bike"})
    given = read_problem(run("matrix", saved(tmp_path, day)).json)
    assert (given.travel_source, given.problem.travel["car"].durations[0, 1]) == ("matrices", 600)
