"""`acterm schema`."""

from acterm.cli import streams
from acterm.output import json_file
from acterm.scenario.schema import json_schema


def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    streams.write_data(json_file.render(json_schema()))
