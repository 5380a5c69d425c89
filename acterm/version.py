"""The version of acterm."""

__version__ = "0.3.0"
