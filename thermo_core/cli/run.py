"""Run one notebook with your own parameters.

  thermo-core run screening solute='CC(=O)CC' --out mek

Each value is read as the type of the notebook's default; `--list` shows the defaults.
"""

import argparse
from pathlib import Path
from typing import Any

from thermo_core.cli._shared import NOTEBOOK_HELP, report_failures, writable_folder
from thermo_core.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebook", metavar="NOTEBOOK", help=NOTEBOOK_HELP)
    parser.add_argument("assignments", metavar="name=value", nargs="*", default=[], help="a parameter")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="folder for the executed notebook and its files (default: output)",
    )
    parser.add_argument("--list", action="store_true", help="show the notebook's parameters, and run nothing")


def run(args: argparse.Namespace) -> int:
    from thermo_core.study._runner.execute import Job, execute
    from thermo_core.study._runner.notebook import (
        default_parameters,
        find_notebook,
        parameter_source,
        printed,
        stored_form,
        write_notebook,
    )

    path = find_notebook(args.notebook)
    if args.list:
        print(parameter_source(path))
        return 0
    defaults = default_parameters(path)
    parameters = _parameters(args.assignments, defaults)
    if args.out and "output_dir" in parameters:
        raise InputError("--out and output_dir both name the output folder; give one of them")
    out = writable_folder(args.out or Path(parameters.get("output_dir", "output")))
    executed = out / path.name
    if executed.exists() and (executed.samefile(path) or not _is_a_result(executed, path)):
        raise InputError(f"the executed notebook would replace {executed}; choose another folder with --out")
    if "output_dir" in defaults:
        parameters["output_dir"] = str(out)

    [outcome] = execute([Job(path.name, path, parameters)])
    write_notebook(stored_form(outcome.notebook, keep_parameters=True), executed)
    print(printed(outcome.notebook), end="")
    print(f"Executed notebook: {executed}")
    return report_failures([outcome])


def _is_a_result(path: Path, notebook: Path) -> bool:
    """Whether `path` is an earlier run, or a plain copy of `notebook`, rather than someone's work."""
    from thermo_core.study._runner.notebook import is_injected, read_notebook, sources

    found = read_notebook(path)
    return any(map(is_injected, found.cells)) or sources(found) == sources(read_notebook(notebook))


def _parameters(assignments: list[str], defaults: dict[str, Any]) -> dict[str, Any]:
    from thermo_core.study._runner.notebook import parameter_name
    from thermo_core.study.parameters import like

    parameters = {}
    for assignment in assignments:
        typed, equals, text = assignment.partition("=")
        if not equals or not typed:
            raise InputError(f"expected name=value, but got {assignment!r}. Quote a value that has spaces")
        name = parameter_name(typed.strip(), defaults)
        if name in parameters:
            raise InputError(f"{name} is given twice")
        try:
            parameters[name] = like(defaults[name], text, name)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return parameters
