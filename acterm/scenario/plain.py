"""NumPy's and pandas's values as Python's own, so that no parser has to know them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from acterm.scenario.tree import DEEPEST

_HOLD_LISTS = ("available", "schedules")


def plain(value: Any, key_levels: int = 0, depth: int = 0) -> Any:
    """Scalars become numbers or text, and arrays lists. Anything else is left for its parser to judge.

    A Series or DataFrame becomes a list of its values or rows. In the first `key_levels`, where keys are expected,
    it becomes a dict if its labels or columns are text.
    """
    if depth > DEEPEST:
        return value
    if isinstance(value, np.floating):
        return float(str(value))  # By way of its text, a float32 0.2 stays 0.2.
    if isinstance(value, np.generic):
        return str(value) if value.dtype.kind in "mM" else value.item()
    from_pandas = hasattr(value, "to_numpy")
    labels = value.keys() if from_pandas and depth < key_levels and hasattr(value, "keys") else [None]
    if isinstance(value, Mapping) or all(isinstance(label, str) for label in labels):
        return {
            plain(key): plain(item, 0 if str(key).endswith(_HOLD_LISTS) else key_levels, depth + 1)
            for key, item in value.items()
        }
    if from_pandas or isinstance(value, np.ndarray):
        array = np.asarray(value.to_numpy() if from_pandas else value)
        return plain(list(array) if array.ndim else array[()], 0, depth + 1)
    if isinstance(value, list | tuple):
        items = [plain(item, 0, depth + 1) for item in value]
        return items if isinstance(value, list) else tuple(items)
    return value
