import json
import socket
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest

from dockvrp.adapters.studies.sweep import run_variants
from dockvrp.adapters.studies.variants import Axis, combine
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.workers import cluster as cluster_module
from dockvrp.adapters.workers.runs import Workers
from dockvrp.settings import Settings
from tests.command import run
from tests.dask_cluster import Cluster
from tests.full_loads import full_loads
from tests.generated_days import generate
from tests.worker_runs import Parcel, die_on_the_third, square_in_company, wait_for


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("dask")) as started:
        yield started


@pytest.fixture
def cluster(scheduler):
    scheduler.fill(2)
    return scheduler


def plans_by(workers):
    problem = read_problem(generate("demo", 30)).problem
    variants = combine(problem, {Axis("docks"): [1, 2, 3, 4, 5]}, ignore_docks=True)
    runs = run_variants(problem, variants, Settings(effort=0, threads=1, seed=5), workers)
    return {str(each.variant): each.plan for each in runs}


@pytest.fixture(scope="module")
def local_plans():
    return plans_by(Workers(2))


@dataclass
class LosingAWorker:
    workers: Workers
    marks: Path

    def map(self, function, shared, items):
        return self.workers.map(partial(die_on_the_third, self.marks, function), shared, items)


def test_shared_data_travels_once_to_each_worker(cluster, tmp_path):
    parcel = Parcel(tmp_path)
    outcomes = Workers(scheduler=cluster.address).map(square_in_company, parcel, range(8))
    assert sorted(outcome.value for _, outcome in outcomes) == [number**2 for number in range(8)]
    assert sorted(parcel.arrivals()) == sorted(str(worker.pid) for worker in cluster.living)


def test_a_cluster_finds_the_same_plans_as_local_processes(cluster, local_plans):
    assert plans_by(Workers(scheduler=cluster.address)) == local_plans


def test_a_batch_runs_on_a_cluster(cluster, tmp_path):
    for doors in (2, 4):
        (tmp_path / f"{doors}.json").write_text(json.dumps(full_loads(doors=doors)))
    done = run("batch", tmp_path, "-o", tmp_path / "out", "--scheduler", cluster.address, "-x", 0, "--json")
    assert [entry["cost"] for entry in done.json] == [1400, 1200]


def test_a_worker_killed_in_a_run_changes_no_plan(cluster, local_plans, tmp_path):
    assert plans_by(LosingAWorker(Workers(scheduler=cluster.address), tmp_path)) == local_plans
    assert wait_for(lambda: len(cluster.living) == 1)
    assert len(list(tmp_path.glob("run-*"))) > len(local_plans)


def sweep_on(address):
    return run("sweep", "-", "--docks", 1, "--scheduler", address, stdin=json.dumps(full_loads()).encode())


def test_a_scheduler_that_does_not_answer_is_a_failing_server(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = sweep_on(f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert done.code == 3
    assert "scheduler does not answer" in done.json["error"]


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.delitem(sys.modules, cluster_module.__name__)
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = sweep_on("")
    assert done.code == 2 and 'pip install ".[cluster]"' in done.json["error"]


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_an_input_error(address):
    done = sweep_on(address)
    assert done.code == 2
    assert "tcp://HOST:PORT" in done.json["error"]
