"""The conformance kit, for the authors of backends and tests."""

from .backends import BackendConformance
from .results import assert_result_conforms

__all__ = ["BackendConformance", "assert_result_conforms"]
