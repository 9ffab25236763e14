"""Clausal: a SAT and logic-solving engine.

Modules and functions are named after the commands, and results have the fields of their JSON.

>>> import clausal
>>> clausal.solve([[1, 2], [-1]]).model
[-1, 2]
>>> clausal.lang.equiv("re:a*", "re:a+").witness
[]
"""

from . import encode, lang, logic, prog, schedule, term, tm
from ._circuits import check_circuit, reach
from ._clauses import MaxSat, backbone, check, core, count, cube, sample, settings, solve
from ._formula import Formula
from ._native import version as __version__
from ._operands import Text
from ._solver import Solver
from .errors import (
    Error,
    InputError,
    InputWarning,
    InternalError,
    LimitError,
    UsageError,
    WriteError,
)

__all__ = [
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "InternalError",
    "LimitError",
    "MaxSat",
    "Solver",
    "Text",
    "UsageError",
    "WriteError",
    "__version__",
    "backbone",
    "check",
    "check_circuit",
    "core",
    "count",
    "cube",
    "encode",
    "lang",
    "logic",
    "prog",
    "reach",
    "sample",
    "schedule",
    "settings",
    "solve",
    "term",
    "tm",
]
