"""Machine schedules with proved lower bounds.

result = schedbound.solve("jobs.csv", machines=3, time_limit=5)
result.objective, result.lower_bound, result.schedule

with schedbound.open("results.h5") as study:
    study.runs
"""

from ._checking import Verdict, Violation, check
from ._errors import InputError, InputWarning, SolveError, StoppedWarning
from ._native import version as __version__
from ._options import Option, options
from ._result import Result
from ._solving import solve, solve_all
from ._study import Study, open
from ._watch import Progress

__all__ = [
    "InputError",
    "InputWarning",
    "Option",
    "Progress",
    "Result",
    "SolveError",
    "StoppedWarning",
    "Study",
    "Verdict",
    "Violation",
    "__version__",
    "check",
    "open",
    "options",
    "solve",
    "solve_all",
]
