import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

# A module may import from its own row and the rows under it.
LAYERS = [
    {"cli"},
    {"papers"},
    {"explorer"},
    {"study"},
    {"plotting"},
    {"fitting"},
    {"scoring"},
    {"measurements"},
    {"equilibrium"},
    {"models"},
    {"compounds"},
    {"parameters"},
    {"newton", "units", "text", "resources"},
    {"errors", "constants", "_moved"},
]
DEPTH = {part: depth for depth, row in enumerate(LAYERS) for part in row}
SLOW = {"pandas", "matplotlib", "rdkit", "CoolProp", "thermo", "chemicals", "scipy", "papermill", "IPython"}


def imports(node, package, lazy=False):
    """Each of our modules that `node` imports, and whether that waits until a function is called."""
    if isinstance(node, ast.Import):
        names = [alias.name for alias in node.names]
    elif isinstance(node, ast.ImportFrom):
        base = package[: len(package) - node.level + 1] if node.level else ()
        names = [".".join(filter(None, [*base, node.module, alias.name])) for alias in node.names]
    else:
        names = []
    yield from ((name.split(".")[1:], lazy) for name in names if name.startswith("thermo_core."))
    if not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, package, lazy or isinstance(node, ast.FunctionDef))


def wrong_way(source, package, part):
    for (target, *inner), lazy in imports(ast.parse(source), package):
        upward = DEPTH.get(target, 0) < DEPTH[part] and not (lazy and target == "plotting")
        # `from thermo_core import bubble_point` could reach any layer, so only the top two may use it.
        if upward and (target in DEPTH or DEPTH[part] > 1):
            yield ".".join([target, *inner])
        if part == "equilibrium" and target == "models" and inner[:1] != ["base"]:
            yield ".".join([target, *inner])


def test_imports_point_down(checkout):
    faults = {}
    for path in (checkout / "thermo_core").rglob("*.py"):
        parts = path.relative_to(checkout).with_suffix("").parts
        if parts[1] != "__init__":
            assert parts[1] in DEPTH, f"give {parts[1]} a layer"
            faults["/".join(parts)] = list(wrong_way(path.read_text(encoding="utf-8"), parts[:-1], parts[1]))
    assert {module: targets for module, targets in faults.items() if targets} == {}


def test_no_modules_import_each_other_in_a_circle(checkout):
    """Imports inside functions count too, but for a result's `.plot()`."""
    files = {
        p.relative_to(checkout).with_suffix("").parts: p for p in (checkout / "thermo_core").rglob("*.py")
    }
    modules = {tuple(part for part in parts[1:] if part != "__init__"): parts for parts in files}
    graph = {}
    for module, parts in modules.items():
        found = imports(ast.parse(files[parts].read_text(encoding="utf-8")), parts[:-1])
        targets = [tuple(target) for target, lazy in found if not (lazy and target[0] == "plotting")]
        graph[module] = {target if target in modules else target[:-1] for target in targets} - {module}
    assert ("newton",) in graph[("models", "lattice", "anchor")]
    TopologicalSorter(graph).prepare()  # raises CycleError, naming the circle


@pytest.mark.parametrize(
    ("source", "allowed"),
    [
        ("from thermo_core.models.base import Model", True),
        ("def plot():\n    from thermo_core.plotting import diagrams", True),
        ("from thermo_core.plotting import diagrams", False),
        ("def fit():\n    from ..fitting import kij", False),
        ("from thermo_core.models.pact import PACT", False),
        ("from thermo_core import compare", False),
    ],
)
def test_the_rule_on_a_solver(source, allowed):
    assert any(wrong_way(source, ("thermo_core", "equilibrium"), "equilibrium")) != allowed


@pytest.mark.parametrize(
    "statement",
    [
        "import thermo_core",
        "from thermo_core.cli import main\ntry: main(['--help'])\nexcept SystemExit: pass",
    ],
    ids=["import", "help"],
)
def test_starting_up_loads_no_slow_library(statement):
    script = f"{statement}\nimport sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()[-1].split()
    assert "thermo_core" in loaded
    assert SLOW.isdisjoint(loaded)
