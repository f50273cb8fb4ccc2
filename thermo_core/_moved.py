"""Module paths of earlier releases, which stay importable."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

PREFIX = "thermo_core."
# An old path, and the modules that hold its names today.
MOVED = {
    "cli.shared": ["cli._shared"],
    "equilibrium.boundary": ["equilibrium._points.boundary"],
    "equilibrium.coexistence": ["equilibrium._points.coexistence"],
    "equilibrium.continuation": ["equilibrium._curves.continuation"],
    "equilibrium.critical": ["equilibrium._curves.critical"],
    "equilibrium.density": ["equilibrium._points.density"],
    "equilibrium.family": ["equilibrium._curves.family"],
    "equilibrium.fluid": ["equilibrium._points.fluid"],
    "equilibrium.guesses": ["equilibrium._points.guesses"],
    "equilibrium.newton": ["newton"],
    "equilibrium.pure_scales": ["equilibrium._points.pure_scales"],
    "equilibrium.regions": ["equilibrium._curves.regions"],
    "equilibrium.scan": ["equilibrium._points.scan"],
    "equilibrium.split": ["equilibrium._points.split"],
    "equilibrium.split_liquid": ["equilibrium._points.split_liquid"],
    "equilibrium.stability": ["equilibrium._points.stability"],
    "equilibrium.survey": ["equilibrium._curves.survey"],
    "fitting.groups_chain": ["fitting.groups.chain"],
    "fitting.groups_data": ["fitting.groups.data"],
    "fitting.groups_prior": ["fitting.groups.prior"],
    "fitting.groups_problem": ["fitting.groups.problem"],
    "fitting.groups_states": ["fitting.groups.states"],
    "fitting.groups_validation": ["fitting.groups.validation"],
    "measurements.audit": ["scoring.audit"],
    "measurements.audit_results": ["scoring.audit_results"],
    "measurements.cells": ["measurements._formats.cells"],
    "measurements.compare": ["scoring.compare"],
    "measurements.deviations": ["scoring.deviations"],
    "measurements.display": ["scoring.display"],
    "measurements.families": ["scoring.families"],
    "measurements.files": ["measurements._formats.files"],
    "measurements.headers": ["measurements._formats.headers", "units"],
    "measurements.swapped": ["measurements._swapped"],
    "measurements.tables": ["measurements._formats.tables", "measurements._formats.captions"],
    "measurements.thermoml": ["measurements._formats.thermoml"],
    "measurements.unifac": ["scoring.unifac"],
    "models.hydrogen_bonds": ["models.lattice.hydrogen_bonds"],
    "models.lattice_anchor": ["models.lattice.anchor"],
    "models.lattice_fluid": ["models.lattice.fluid"],
    "models.lattice_groups": ["models.lattice.groups"],
    "models.lattice_molecules": ["models.lattice.molecules"],
    "models.multipoles": ["models.pact.multipoles"],
    "parameters.lattice_file": ["parameters.lattice.file", "parameters.lattice.sets"],
    "parameters.lattice_set": ["parameters.lattice.sets", "parameters.lattice.rows"],
    "parameters.pact": ["models.pact.parameters"],
    "parameters.peng_robinson": ["models.peng_robinson"],
    "study.cases": ["study._runner.cases"],
    "study.execute": ["study._runner.execute"],
    "study.explorer": ["explorer.widgets"],
    "study.explorer_view": ["explorer.view", "explorer.picture"],
    "study.extended": ["papers.extended"],
    "study.kernel": ["study._runner.kernel"],
    "study.notebook": ["study._runner.notebook"],
    "study.publish": ["study._runner.publish"],
    "study.screening": ["papers.screening"],
    "study.sweep": ["study._runner.sweep"],
    "study.your_data": ["papers.your_data"],
}


class MovedModules:
    """The finder and loader that Python asks for an old path, once no file has answered to it."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        moved = name.startswith(PREFIX) and name.removeprefix(PREFIX) in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]  # importlib.abc loads slowly

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(PREFIX + home) for home in MOVED[module.__name__.removeprefix(PREFIX)]]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]  # the same object, so that a patch to one is seen in both
            return
        for home in reversed(homes):
            names: dict[str, Any] = vars(home)
            vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})


def install() -> None:
    sys.meta_path.append(MovedModules())
