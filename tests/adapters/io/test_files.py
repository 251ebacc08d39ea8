"""Files are read within limits, and written whole or not at all."""

import errno
import gzip
import itertools
import os

import pytest

from dockvrp.adapters.io.files import read_bytes, require_apart, require_writable, write_all, write_atomically
from dockvrp.adapters.io.limits import SizeLimits
from dockvrp.errors import DockvrpError, InputError

SMALL = SizeLimits(megabytes=1)


def test_gzip_is_known_by_its_content_and_written_by_its_name(tmp_path):
    write_atomically(tmp_path / "plan.json.gz", b"{}")
    assert gzip.decompress((tmp_path / "plan.json.gz").read_bytes()) == b"{}"
    assert read_bytes((tmp_path / "plan.json.gz").rename(tmp_path / "plan")) == b"{}"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" " * 1_000_001, "holds 2 MB; the limit is 1. Raise it with --max-megabytes"),
        (gzip.compress(b" " * 5_000_000), "unpacks to at least 2 MB; the limit is 1"),
        (gzip.compress(b"{}")[:-4], "Cannot unpack"),
    ],
    ids=["large", "packed", "cut off"],
)
def test_a_file_that_is_too_large_or_cut_off_is_refused(tmp_path, content, words):
    (tmp_path / "day").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_bytes(tmp_path / "day", SMALL)


def test_an_endless_stream_is_refused_at_the_limit():
    with pytest.raises(InputError, match="holds at least 2 MB"):
        read_bytes("/dev/zero", SMALL)


@pytest.mark.parametrize("name", ["missing.json", ".", "nul\0"])
def test_an_unreadable_file_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match="Cannot read"):
        read_bytes(f"{tmp_path}/{name}")


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), DockvrpError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure, raised):
    def fail(_descriptor):
        raise failure

    (tmp_path / "plan.json").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(tmp_path / "plan.json", b"new")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("plan.json", b"old")]


@pytest.mark.parametrize("step", ["fsync", "replace"], ids=["full disk", "file in use"])
def test_several_files_are_replaced_all_or_none(tmp_path, monkeypatch, step):
    """Each call of the step fails in turn, until none is left to fail."""
    real, names = getattr(os, step), ["plan.json", "new.csv", "plan.html"]
    for name in ("plan.json", "plan.html"):
        (tmp_path / name).write_bytes(b"old")
    for failing in range({"fsync": 5, "replace": 3}[step]):
        calls = itertools.count(-failing)

        def fail_once(*arguments, calls=calls):
            if not next(calls):
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(*arguments)

        monkeypatch.setattr(os, step, fail_once)
        with pytest.raises(DockvrpError, match="No space left"):
            write_all({str(tmp_path / name): b"new" for name in names})
        assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {
            "plan.json": b"old",
            "plan.html": b"old",
        }
    write_all({str(tmp_path / name): b"new" for name in names})
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == dict.fromkeys(names, b"new")


def test_replacing_a_file_keeps_its_permissions_and_the_links_to_it(tmp_path):
    target, link = tmp_path / "plan.json", tmp_path / "latest.json"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert (link.is_symlink(), target.read_bytes(), target.stat().st_mode & 0o777) == (True, b"new", 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"plan")
    assert (pipe.is_fifo(), os.read(reader, 9)) == (True, b"plan")
    os.close(reader)


@pytest.mark.parametrize(("name", "words"), [(".", "it is a folder"), ("no/plan.json", "there is no folder")])
def test_a_hopeless_output_is_refused_in_advance(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        require_writable(tmp_path / name)


def test_an_output_may_not_replace_an_input_under_another_name(tmp_path):
    (tmp_path / "orders.csv").touch()
    (tmp_path / "link.csv").symlink_to("orders.csv")
    require_apart(tmp_path / "plan.csv", tmp_path / "orders.csv", "-")
    with pytest.raises(InputError, match="would replace the input"):
        require_apart(tmp_path / "link.csv", "-", tmp_path / "orders.csv")
