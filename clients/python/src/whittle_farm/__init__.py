"""Bayesian time-varying autoregressions, by the command `whittle-farm`.

Options are the command's flags in snake case: see `whittle-farm fit --help` and `whittle-farm run --help`.
"""

import os
from collections.abc import Mapping
from typing import Any

from ._command import InputError, WhittleFarmError, WhittleFarmWarning, run, scratch_folder
from ._inputs import series_input, to_json
from ._results import Fit, Report, Study

__all__ = [
    "Fit",
    "InputError",
    "Report",
    "Study",
    "WhittleFarmError",
    "WhittleFarmWarning",
    "fit",
    "run_study",
]


def fit(series: Any, *, quiet: bool = False, **options: Any) -> Fit:
    """Fits one series: a list, an array, a Series whose index gives the dates, a DataFrame or a file's path.

    NaN or None marks a gap. `out` keeps the command's files in a folder, and `quiet` hides notes and progress.

    >>> fit(prices, transform="log-diff", volatility=True, forecast=20).forecast  # doctest: +SKIP
    """
    if isinstance(series, str | os.PathLike):
        argument, text, reading = os.fspath(series), "", dict[str, Any]()
    else:
        argument, (text, reading) = "-", series_input(series)
    with scratch_folder() as scratch:
        outcome = run("fit", argument, text, reading | options, scratch, quiet)
        return Fit(outcome, getattr(series, "index", None))


def run_study(
    study: str | os.PathLike[str] | Mapping[str, Any], *, quiet: bool = False, **options: Any
) -> Study:
    """Runs a built-in study, a study file, or a dict with the keys of one, whose `file`s may be DataFrames.

    With `out`, the results stay in that folder, and a second call computes only what it lacks.
    """
    with scratch_folder() as scratch:
        argument, text = (
            ("-", to_json(study, scratch)) if isinstance(study, Mapping) else (os.fspath(study), "")
        )
        return Study(run("run", argument, text, options, scratch, quiet))
