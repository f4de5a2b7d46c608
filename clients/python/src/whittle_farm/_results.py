"""What `fit` and `run_study` give. All is read at once, so a result outlives its folder and can be pickled."""

import html
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._command import Outcome
from ._tables import read_table, restore_dates, restore_names


class Report:
    """The report's page. A notebook shows it, and `save` writes it."""

    def __init__(self, page: str) -> None:
        self.html = page

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_text(self.html, encoding="utf-8")

    def __repr__(self) -> str:
        return '<A report: show it in a notebook, or call .save("report.html")>'

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        style = "width: 100%; height: 800px; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


class Result:
    def __init__(self, outcome: Outcome, names: list[str]) -> None:
        def text(name: str, otherwise: str) -> str:
            file = outcome.out / name
            return file.read_text(encoding="utf-8") if file.exists() else otherwise

        self.notes = outcome.notes
        self.warnings = outcome.warnings
        # A shard of a study has no tables and no report.
        self._record: dict[str, Any] = json.loads(text("summary.json", "{}"))
        self._report = Report(text("report.html", ""))
        self._printed = outcome.printed
        files = [outcome.out / f"{name}.csv" for name in names]
        self._tables = {file.stem: read_table(file) for file in files if file.exists()}

    def report(self) -> Report:
        return self._report

    def __repr__(self) -> str:
        return self._printed

    def _repr_html_(self) -> str | None:
        return self._report._repr_html_() if self._report.html else None


class Fit(Result):
    """A fitted series. Each data frame is the command's table of that name, and `summary` is summary.json."""

    def __init__(self, outcome: Outcome, index: object) -> None:
        super().__init__(outcome, ["quantiles", "spectrum", "derived", "residuals", "forecast", "draws"])
        tables = {name: restore_dates(table, index) for name, table in self._tables.items()}
        self.summary = self._record
        self.quantiles = tables["quantiles"]
        self.spectrum = tables["spectrum"]
        self.derived = tables["derived"]
        self.residuals = tables.get("residuals")
        self.forecast = tables.get("forecast")
        # What the model lacks is empty or always zero, and would have an R-hat of NaN.
        draws = tables["draws"]
        self.draws = draws.loc[:, draws.fillna(0).ne(0).any()]

    def to_arviz(self) -> Any:
        """The draws for ArviZ. After `keep_paths=True` they include `phi1` and the like, over `t`."""
        try:
            import arviz
        except ImportError as error:
            raise ImportError("to_arviz() needs ArviZ: pip install arviz") from error
        chains = [chain.drop(columns=["chain", "draw"]) for _, chain in self.draws.groupby("chain")]
        length = min(map(len, chains))
        values = np.stack([chain.to_numpy(dtype=float)[:length] for chain in chains])
        names = [name.partition("[")[0] for name in chains[0].columns]
        paths = [name for name in self.summary["parameters"] if name in names]
        posterior = {
            name: values[:, :, np.equal(names, name) if name in paths else names.index(name)]
            for name in dict.fromkeys(names)
        }
        axes = {"coords": {"t": self.quantiles["t"].unique()}, "dims": {name: ["t"] for name in paths}}
        if arviz.__version__.startswith("0."):
            return arviz.from_dict(posterior=posterior, **axes)
        return arviz.from_dict({"posterior": posterior}, **axes)


class Study(Result):
    """A study's results. `tables` has each of the command's tables by name, and `record` is summary.json."""

    def __init__(self, outcome: Outcome) -> None:
        names = ["summary", "replicates", "differences", "quantiles", "spectrum"]
        super().__init__(outcome, [*names, "forecast", "auto", "verdict", "jumps", "checks"])
        self.record = self._record
        experiments = self.record.get("spec", {}).get("experiments", [])
        self.tables = {name: restore_names(table, experiments) for name, table in self._tables.items()}
        self.summary = self.tables.get("summary", pd.DataFrame())
        self.replicates = self.tables.get("replicates", pd.DataFrame())
