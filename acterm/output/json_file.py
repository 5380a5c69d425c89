"""JSON in ASCII, so that it reads the same in any code page."""

import json
from collections.abc import Mapping


def render(content: Mapping[str, object]) -> str:
    return json.dumps(content, indent=2, allow_nan=False) + "\n"
