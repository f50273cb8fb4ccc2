"""Run every notebook of the study, and gather its figures, tables and verdicts.

Nothing is replaced unless every notebook succeeds, and files of your own in the folder are kept.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from thermo_core import resources
from thermo_core.cli._shared import add_jobs, report_failures, writable_folder
from thermo_core.errors import InputError
from thermo_core.study._runner.publish import publish, set_aside, uninterrupted

if TYPE_CHECKING:
    from thermo_core.study._runner.execute import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write DIR/figures and DIR/notebooks (default: output, but a checkout fills its own figures/)",
    )
    add_jobs(parser)


def run(args: argparse.Namespace) -> int:
    from thermo_core.study._runner.execute import Job, execute
    from thermo_core.study._runner.notebook import study_notebooks
    from thermo_core.study.gallery import write_gallery

    paths = study_notebooks()
    if not paths:
        raise InputError(f"there are no notebooks in {resources.NOTEBOOK_DIR}")
    out = args.out or (resources.CHECKOUT or Path()) / "output"
    figures = writable_folder((args.out or resources.CHECKOUT or out) / "figures")
    notebooks = writable_folder(out / "notebooks")

    with tempfile.TemporaryDirectory() as scratch:
        staged = Path(scratch) / "figures"
        staged.mkdir()
        jobs = [Job(path.name, path, {"output_dir": str(staged)}, cwd=Path(scratch)) for path in paths]
        outcomes = execute(jobs, args.jobs)
        if report_failures(outcomes):
            print(f"Nothing was replaced. The tracebacks are in {_save_failed(outcomes)}", file=sys.stderr)
            return 1
        write_gallery(staged)
        with uninterrupted():
            kept = publish(staged, figures) + _store(outcomes, notebooks)
    for path in kept:
        print(f"Your own version is now {path}")
    print(f"Figures and verdicts: {figures / 'README.md'}\nExecuted notebooks: {notebooks}")
    return 0


def _store(outcomes: list[Outcome], folder: Path) -> list[Path]:
    """Write the executed notebooks, setting aside any there whose cells were edited."""
    from thermo_core.study._runner.notebook import read_notebook, sources, stored_form, write_notebook

    kept = []
    for outcome in outcomes:
        path, notebook = folder / outcome.job.path.name, stored_form(outcome.notebook)
        try:
            edited = path.exists() and sources(read_notebook(path)) != sources(notebook)
        except InputError:
            edited = True
        if edited:
            kept.append(set_aside(path))
        write_notebook(notebook, path)
    return kept


def _save_failed(outcomes: list[Outcome]) -> Path:
    from thermo_core.study._runner.notebook import stored_form, write_notebook

    folder = Path(tempfile.mkdtemp(prefix="thermo-core-failed-"))
    for outcome in outcomes:
        if outcome.error:
            write_notebook(stored_form(outcome.notebook), folder / outcome.job.path.name)
    return folder
