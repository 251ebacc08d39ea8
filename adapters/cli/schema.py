"""`dockvrp schema`"""

import json

import click

from .console import emit
from .options import output_option


@click.command()
@output_option
def command(output: str | None) -> None:
    """Print the JSON Schema of a problem, for editors and for validation in other programs."""
    import msgspec

    from ..vroom.spec import ProblemSpec

    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **msgspec.json.schema(ProblemSpec)}
    emit(json.dumps(schema, indent=2).encode() + b"\n", output)
