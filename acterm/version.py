"""The version of acterm."""

__version__ = "0.1.0"
