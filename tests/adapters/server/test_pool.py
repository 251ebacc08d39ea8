"""A server with one worker and room for one more request, when things get tight."""

import signal
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing
from http.client import HTTPConnection
from json import dumps

import psutil
import pytest

from dockvrp.adapters.server.jobs import EXAMPLE
from tests.server import PATIENCE, eventually, on_the_road, started

TIGHT = ["--workers", "1", "--queue", "1"]
HOLD = on_the_road(profile="hold")


@pytest.fixture(scope="module")
def server(tmp_path_factory, router):
    with started(tmp_path_factory.mktemp("serve"), router.url, *TIGHT) as running:
        yield running


@pytest.fixture
def clients():
    with ThreadPoolExecutor(3) as threads:
        yield threads


def fill_queue(server, clients):
    """Sends two requests to a busy server. Returns the reply to the refused one, and the one that waits."""
    both = [clients.submit(server.post, EXAMPLE) for _ in range(2)]
    (refused,), (waiting,) = wait(both, PATIENCE, FIRST_COMPLETED)
    return refused.result(), waiting


def test_a_full_queue_answers_503_with_retry_after_while_health_answers(server, router, clients):
    running = clients.submit(server.post, HOLD)
    release = router.next_held()
    refused, waiting = fill_queue(server, clients)
    assert (refused.status_code, refused.headers["Retry-After"], refused.json()["code"]) == (503, "5", 1)
    assert server.get("/health").status_code == 200
    release.set()
    assert running.result().ok and waiting.result().ok


def test_a_crashed_worker_fails_its_own_request_only(server, router, clients):
    running = clients.submit(server.post, HOLD)
    router.next_held()
    _, waiting = fill_queue(server, clients)
    server.workers()[0].kill()
    assert (running.result().status_code, running.result().json()["code"]) == (500, 1)
    assert waiting.result().ok


def test_a_worker_that_dies_idle_fails_no_request(server):
    (worker,) = server.workers()
    worker.kill()
    eventually(lambda: server.workers() not in ([], [worker]))
    assert server.post(EXAMPLE).ok


def test_a_client_that_hangs_up_frees_its_worker(server, router):
    with closing(HTTPConnection(server.url.removeprefix("http://"))) as client:
        client.request("POST", "/", dumps(HOLD))
        router.next_held()
    assert server.post(EXAMPLE).ok


def test_a_token_guards_all_but_health_and_a_stuck_request_is_stopped(router, tmp_path, monkeypatch):
    monkeypatch.setenv("DOCKVRP_TOKEN", "s3cret")
    with started(tmp_path, router.url, *TIGHT, "--timeout", "2", "-l", "1") as server:
        for path in ("/", "/schedule", "/check"):
            for wrong in ("", "Bearer", "Bearer s3cre", "Basic s3cret", "Bearer é"):
                reply = server.post(EXAMPLE, path, headers={"Authorization": wrong})
                assert (reply.status_code, reply.headers["WWW-Authenticate"]) == (401, "Bearer")
        assert server.get("/health").ok
        for right in ("Bearer s3cret", "s3cret"):
            assert server.post(b"{}", headers={"Authorization": right}).status_code == 400
        stuck = server.post(HOLD, headers={"Authorization": "Bearer s3cret"})
        router.next_held()
        assert stuck.status_code == 500 and "time-out of 2 s" in stuck.json()["error"]
    assert "s3cret" not in server.log.read_text()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_shutdown_answers_every_request_and_leaves_no_process(router, tmp_path, clients, number):
    """The running request gets its plan, unless Ctrl-C comes twice."""
    with started(tmp_path, router.url, *TIGHT) as server:
        running = clients.submit(server.post, HOLD)
        release = router.next_held()
        _, waiting = fill_queue(server, clients)
        (worker,) = server.workers()
        server.process.send_signal(number)
        assert waiting.result().status_code == 503
        if number == signal.SIGINT:
            server.process.send_signal(number)
            assert running.result().status_code == 503
        else:
            release.set()
            assert running.result().json()["summary"]["unassigned"] == 0
        assert server.process.wait(PATIENCE) == 0
        assert not psutil.pid_exists(worker.pid)
