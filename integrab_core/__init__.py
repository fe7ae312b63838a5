"""Integrability tests for nonlinear differential and lattice equations."""

from .case import Case
from .errors import InputError, LimitError, VerificationError
from .limits import limits
from .result import Result, load
from .system import System

__all__ = ["Case", "InputError", "LimitError", "Result", "System", "VerificationError", "limits", "load"]
