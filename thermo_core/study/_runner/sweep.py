"""Many cases of one notebook: a folder for each, a record of those that have finished, and one table."""

import hashlib
import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from thermo_core import resources
from thermo_core.study._runner.cases import Case
from thermo_core.study._runner.execute import Job, Outcome, execute
from thermo_core.study._runner.notebook import (
    default_parameters,
    read_notebook,
    sources,
    stored_form,
    write_notebook,
)
from thermo_core.study._runner.publish import checksum
from thermo_core.text import safe_file_name, write_csv, write_file

_RECORD = "case.json"
_FORMAT = 1


@dataclass(frozen=True)
class Record:
    status: str  # "ok", "failed" or "not run"
    error: str = ""
    results: dict[str, Any] = field(default_factory=dict)


class Sweep:
    """A case's folder is named after its content, not its row, so rows may be added, removed and sorted."""

    def __init__(self, notebook: Path, cases: list[Case], out: Path) -> None:
        self.table = out / "results.csv"
        self._notebook, self._cases, self._out = notebook, cases, out
        self._defaults = default_parameters(notebook)
        code = _digest([sources(read_notebook(notebook), "code"), _library()])
        # The inputs of each case that can run, by folder. Rows that repeat a case share one run.
        self._inputs = {
            self._folder(case): _digest(
                [code, case.parameters, _input_files(self._defaults | case.parameters, out)]
            )
            for case in cases
            if not case.error
        }
        self._records = {folder: self._earlier_success(folder) for folder in self._inputs}

    def record(self, case: Case) -> Record:
        return Record("failed", case.error) if case.error else self._records[self._folder(case)]

    def run(self, workers: int | None = None) -> None:
        """Run the cases that have not succeeded yet. The table is up to date whenever this is stopped."""
        due = {self._folder(case): case for case in self._cases if self.record(case).status == "not run"}
        self._write_table()
        jobs = []
        for folder, case in due.items():
            for stale in [self._out / folder / _RECORD, *self._result_files(folder)]:
                stale.unlink(missing_ok=True)
            output = {"output_dir": str(self._out / folder)} if "output_dir" in self._defaults else {}
            jobs.append(Job(folder, self._notebook, case.parameters | output))
        execute(jobs, workers, self._finish, unit="case")

    def _folder(self, case: Case) -> str:
        label = case.labels.get("case") or "_".join(map(str, case.parameters.values())) or "defaults"
        return f"cases/{safe_file_name(label)}-{_digest([self._notebook.name, case.parameters])[:10]}"

    def _result_files(self, folder: str) -> list[Path]:
        return sorted((self._out / folder / "results").glob("*.json"))

    def _earlier_success(self, folder: str) -> Record:
        try:
            saved = json.loads((self._out / folder / _RECORD).read_bytes())
            if saved["inputs"] == self._inputs[folder] and saved["status"] == "ok":
                return Record("ok", results=dict(saved["results"]))
        except (OSError, ValueError, KeyError, TypeError):
            pass  # no usable record, so the case runs again
        return Record("not run")

    def _finish(self, outcome: Outcome) -> None:
        folder = outcome.job.name
        executed = stored_form(outcome.notebook, keep_parameters=True)
        write_notebook(executed, self._out / folder / self._notebook.name)
        record = Record("failed", outcome.error) if outcome.error else self._success(folder)
        saved = {"format": _FORMAT, "inputs": self._inputs[folder], **asdict(record)}
        write_file(json.dumps(saved, indent=1) + "\n", self._out / folder / _RECORD)
        self._records[folder] = record
        self._write_table()

    def _success(self, folder: str) -> Record:
        results: dict[str, Any] = {}
        for path in self._result_files(folder):
            try:
                results |= json.loads(path.read_bytes())
            except (ValueError, TypeError):
                return Record("failed", f"results/{path.name} is not a JSON object")
        return Record("ok", results=results)

    def _write_table(self) -> None:
        varied = dict.fromkeys(name for case in self._cases for name in case.parameters)
        rows = []
        for case in self._cases:
            record = self.record(case)
            values = {name: _shown((self._defaults | case.parameters)[name]) for name in varied}
            row = case.labels | values | {"status": record.status}
            taken = {*row, "error", "folder"}
            row |= {"result_" * (name in taken) + name: value for name, value in record.results.items()}
            rows.append(row | {"error": record.error, "folder": "" if case.error else self._folder(case)})
        table = pd.DataFrame(rows, dtype=object)
        last = ["error", "folder"]
        write_csv(table[[*table.columns.drop(last), *last]], self.table, digits=12)


def _shown(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | tuple) else value


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _library() -> list[str]:
    """The checksums of our code, parameters and data: after an upgrade, earlier results are out of date."""
    return _checksums(Path(resources.__file__).parent) + _checksums(resources.DATA_DIR)


def _input_files(parameters: dict[str, Any], out: Path) -> list[list[str]]:
    """The checksums of the files and folders that parameters name."""
    values = [value for name, value in sorted(parameters.items()) if name != "output_dir"]
    items = [item for value in values for item in (value if isinstance(value, list) else [value])]
    # Text such as "/" is more likely a placeholder than a request to read the whole disk.
    paths = [os.path.expanduser(item) for item in items if isinstance(item, str) and item.strip("./~")]
    return [_checksums(Path(path), out.resolve()) for path in paths if os.path.exists(path)]


def _checksums(path: Path, skipped: Path | None = None) -> list[str]:
    if not path.is_dir():
        return [checksum(path)] if path.is_file() else []
    files = [file for file in sorted(path.resolve().rglob("*")) if file.is_file()]
    return [checksum(file) for file in files if file.suffix != ".pyc" and skipped not in file.parents]
