"""The version of acterm."""

__version__ = "0.4.0"
