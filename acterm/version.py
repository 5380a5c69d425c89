"""The version of acterm."""

__version__ = "0.2.0"
