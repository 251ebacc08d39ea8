"""The public interface as a list of facts, one a line. A later release may add facts, and may lose none.

`python -m tests.compatibility.interface` prints the list. A release keeps those that its user docs show.
"""

import inspect
import re
from pathlib import Path
from pkgutil import resolve_name
from types import SimpleNamespace

import click

import dockvrp
import dockvrp.adapters
from dockvrp.adapters.cli import COMMANDS
from dockvrp.adapters.server.app import create_app
from dockvrp.errors import DockvrpError

_TUNED = ("dockvrp.Settings", "dockvrp.PaperSettings")  # their defaults may improve


def facts():
    return sorted({*_python(), *_commands(), *_variables(), *_http()})


def _python():
    public = {"dockvrp.errors.DockvrpError": DockvrpError}
    for module in (dockvrp, dockvrp.adapters):
        public |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    for name, value in public.items():
        yield f"python {name}"
        if inspect.isclass(value):
            yield from _members(name, value)
        if inspect.isclass(value) and issubclass(value, Exception):
            yield f"python {name} has code {value.code}"
            yield from (f"python {name} is a {base.__name__}" for base in value.__mro__[1:-2])
        elif callable(value):
            yield from _parameters(name, value)


def _members(name, kind):
    for member, value in inspect.getmembers(kind):
        if not member.startswith("_") and not hasattr(Exception, member):
            yield f"python {name}.{member} is {'a method' if inspect.isfunction(value) else 'a value'}"
            if inspect.isfunction(value):
                yield from _parameters(f"{name}.{member}", value)


def _parameters(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        subject = f"python {name}({parameter.name})"
        yield subject
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{subject} is at position {position}"
        if parameter.default is not parameter.empty:
            yield f"{subject} is optional"
            if isinstance(parameter.default, int | float | str | tuple | None) and name not in _TUNED:
                yield f"{subject} defaults to {parameter.default!r}"
        elif parameter.kind is not parameter.VAR_KEYWORD:
            yield f"{subject} is required"


def _commands():
    modules = {"dockvrp": "stand_in:command"} | {
        f"dockvrp {name}": entry[0] for name, entry in COMMANDS.items()
    }
    for name, module in modules.items():
        parameters = resolve_name(f"dockvrp.adapters.cli.{module}").params
        arguments = [parameter for parameter in parameters if isinstance(parameter, click.Argument)]
        yield f"command {name}"
        for parameter in parameters:
            if parameter in arguments:
                subjects = [f"command {name} ARGUMENT{arguments.index(parameter) + 1}"]
            else:
                subjects = [f"command {name} {flag}" for flag in parameter.opts + parameter.secondary_opts]
            for subject in subjects:
                yield from (f"{subject} {fact}" for fact in _usage(parameter))


def _usage(parameter):
    yield "takes nothing" if getattr(parameter, "is_flag", False) else "takes a value"
    yield from (f"takes {choice}" for choice in getattr(parameter.type, "choices", ()))
    if parameter.multiple or parameter.nargs < 0:
        yield "may be repeated"
    if parameter.required:
        yield "is required"
    if parameter.envvar:
        yield f"falls back on {parameter.envvar}"


def _variables():
    for path in Path(dockvrp.adapters.__file__).parent.rglob("*.py"):
        yield from (f"variable {name}" for name in re.findall(r'"(DOCKVRP_\w+)"', path.read_text("utf-8")))


def _http():
    """The routes, and the keys of problems, solutions and verdicts as the OpenAPI document has them."""
    app = create_app(SimpleNamespace(prefix="", token=None), None)
    api = app.openapi()
    yield from (f"route GET {route.path}" for route in app.routes if "GET" in getattr(route, "methods", ()))
    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            subject = f"route {method.upper()} {path}"
            yield subject
            for verb, body in (
                ("reads", operation.get("requestBody")),
                ("writes", operation["responses"]["200"]),
            ):
                schema = (body or {}).get("content", {}).get("application/json", {}).get("schema", {})
                yield from (f"{subject} {verb} {key}" for key in _keys(schema, api["components"]["schemas"]))


def _keys(schema, named):
    """Dotted keys at any depth. Those of an embedded problem or solution are listed under `POST /`."""
    if "$ref" in schema:
        schema = named[schema["$ref"].rpartition("/")[2]]
    for key, inner in schema.get("properties", {}).items():
        yield key
        if key not in ("problem", "solution"):
            yield from (f"{key}.{deeper}" for deeper in _keys(inner, named))
    for inner in (*schema.get("anyOf", ()), schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from _keys(inner, named)


if __name__ == "__main__":
    print(*facts(), sep="\n")
