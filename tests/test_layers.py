"""Which part of the code may import which."""

import ast
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def imports(folder):
    """Each file below the folder with each dotted name that it imports, also inside functions."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        file = path.relative_to(ROOT)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((str(file), alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), ".".join(file.parent.parts))
                yield from ((str(file), f"{module}.{alias.name}") for alias in node.names)


def parts_used_by(folder):
    """For each module or package directly in `dockvrp` that the folder imports, a file that does so."""
    return {name.split(".")[1]: file for file, name in imports(folder) if name.startswith("dockvrp.")}


def test_the_engine_imports_no_adapter():
    used = parts_used_by("dockvrp")
    assert "model" in used
    assert used.get("adapters") is None
    assert [file for file, name in imports("dockvrp") if name.split(".")[0] == "adapters"] == []


def test_the_check_shares_only_data_types_and_wording_with_the_solver():
    assert set(parts_used_by("dockvrp/check")) <= {"check", "errors", "model", "plan", "wording"}


def test_the_solver_does_not_lean_on_the_check():
    users = {file for file, name in imports("dockvrp") if name.startswith("dockvrp.check")}
    assert {file for file in users if Path(file).parent.name != "check"} == {"dockvrp/__init__.py"}
