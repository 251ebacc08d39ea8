"""When `scripts/run.py` builds, and what it says if it cannot. Nothing is built here."""

import pytest

from scripts import run

FILES = ["pyproject.toml", "adapters/api.py", "dockvrp/model.py"]
KERNELS = [f"dockvrp/kernels/{name}" for name in ("timing.cpp", "timing.hpp", "CMakeLists.txt")]


def write(name, text):
    path = run.ROOT / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.fixture(autouse=True)
def steps(tmp_path, monkeypatch):
    """Points the script at a tiny checkout, and collects the commands that it would run."""
    commands = []
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "PYTHON", write("build/venv/bin/python", ""))
    monkeypatch.setattr(run, "STAMP", tmp_path / "build/venv/installed.txt")
    monkeypatch.setattr(run, "step", lambda _title, *command: commands.append(command))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.delenv("CXX", raising=False)
    for name in FILES + KERNELS:
        write(name, "first")
    return commands


def install_compiler(name):
    write(f"bin/{name}", "").chmod(0o755)


def test_without_a_compiler_it_says_how_to_get_one_before_it_installs_anything(steps):
    with pytest.raises(SystemExit, match=r"(?s)needs a C\+\+20 compiler.*apt install g\+\+"):
        run.prepare({"all"})
    assert steps == []


def test_cxx_names_a_compiler_with_an_unusual_name(steps, monkeypatch):
    install_compiler("g++-14")
    monkeypatch.setenv("CXX", "g++-14 -pipe")
    run.prepare({"all"})
    assert steps[-1][-1] == ".[all]"


def test_it_installs_again_only_for_a_new_extra_or_changed_kernels(steps):
    install_compiler("g++")
    for extras in ({"all"}, {"all"}, {"test"}, {"all"}):
        run.prepare(extras)
    write(KERNELS[0], "second")
    run.prepare({"all"})
    assert [command[-1] for command in steps if "pip" in command] == [".[all]", ".[all,test]", ".[all,test]"]


@pytest.mark.parametrize("name", [*KERNELS, "pyproject.toml", "dockvrp/new.py", "adapters/cli/new.py"])
def test_the_fingerprint_changes_with_the_build_inputs_and_with_a_new_file(name):
    before = run.fingerprint()
    write(name, "second")
    assert run.fingerprint() != before


@pytest.mark.parametrize("name", ["dockvrp/model.py", "adapters/api.py", "dockvrp/__pycache__/model.pyc"])
def test_the_fingerprint_ignores_edits_to_python(name):
    before = run.fingerprint()
    write(name, "second")
    assert run.fingerprint() == before
