"""JSON in ASCII, so that it reads the same in any code page."""

import io
import json
from collections.abc import Mapping


def render(content: Mapping[str, object]) -> str:
    text = io.StringIO()  # json.dumps would hold every fragment of a large sweep at once.
    json.dump(content, text, indent=2, allow_nan=False)
    return text.getvalue() + "\n"
