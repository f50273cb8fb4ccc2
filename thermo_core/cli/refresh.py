"""Execute notebooks in place, storing their outputs without times or paths.

The files that the notebooks write are discarded, and a notebook that fails is left as it was.
"""

import argparse
import tempfile
from pathlib import Path

from thermo_core.cli._shared import NOTEBOOK_HELP, add_jobs, report_failures


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebooks", metavar="NOTEBOOK", nargs="+", help=NOTEBOOK_HELP)
    add_jobs(parser)


def run(args: argparse.Namespace) -> int:
    from thermo_core.study._runner.execute import Job, Outcome, execute
    from thermo_core.study._runner.notebook import find_notebook, stored_form, write_notebook

    def store(outcome: Outcome) -> None:
        if not outcome.error:
            write_notebook(stored_form(outcome.notebook), outcome.job.path)

    with tempfile.TemporaryDirectory() as scratch:
        paths = [find_notebook(name) for name in args.notebooks]
        jobs = [Job(path.name, path, cwd=Path(tempfile.mkdtemp(dir=scratch))) for path in paths]
        return report_failures(execute(jobs, args.jobs, store))
