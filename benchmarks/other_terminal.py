"""Moved to tests.calibration.other_terminal."""

from tests.calibration.other_terminal import HEADERS, Terminal, log, records

__all__ = ["HEADERS", "Terminal", "log", "records"]
