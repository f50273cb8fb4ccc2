"""What the explorer shows for one choice of compounds, models and condition, apart from any widget."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from thermo_core.compounds import Compound
from thermo_core.equilibrium.diagram_results import Diagram
from thermo_core.equilibrium.diagrams import pxy, txy
from thermo_core.errors import ThermoError, noted
from thermo_core.models.base import Model
from thermo_core.plotting.style import COLORS, literal, pressure_unit, styled_axes
from thermo_core.study.choices import EQUATIONS_OF_STATE, build_model, typed_compound

# The palette's two oranges are too alike to share a plot.
MODEL_COLORS = dict(zip(EQUATIONS_OF_STATE, (*COLORS[:4], *COLORS[::-1]), strict=False))
POINTS = 61


@dataclass
class View:
    """The diagram of each model that has one, and the sentences to show under each model's name."""

    diagrams: dict[str, Diagram] = field(default_factory=dict)
    sentences: dict[str, list[str]] = field(default_factory=dict)
    error: str = ""  # what stopped every model


def compute_view(
    first: str,
    second: str,
    models: list[str],
    T: float | None = None,
    P: float | None = None,
    kij: float = 0.0,
) -> View:
    """Solve for P-x-y diagrams at `T` or T-x-y diagrams at `P`. The library's errors become sentences."""
    if not first.strip() or not second.strip():
        return View(error="Type two compounds: a name, a CAS number or a SMILES for each.")
    try:
        pair = typed_compound(first), typed_compound(second)
    except ThermoError as error:
        return View(error=str(error))
    if (pair[0].cas, pair[0].smiles) == (pair[1].cas, pair[1].smiles):
        return View(error=f"{pair[0].name} and {pair[1].name} are the same compound.")
    if not models:
        return View(error="Pick at least one model.")

    view = View()
    for name in models:
        sentences = view.sentences.setdefault(name, [])
        with noted(sentences):
            try:
                model = _model(name, pair, kij)
                view.diagrams[name] = diagram = _diagram(model, T, P)
                sentences += describe(diagram) + _caveats(model)
            except ThermoError as error:
                sentences.append(str(error))
    return view


def describe(diagram: Diagram) -> list[str]:
    """The diagram's landmarks, a sentence each."""

    def at(T: float, P: float) -> str:
        unit, size = pressure_unit(P)
        return f"{P / size:.4g} {unit}" if diagram.fixed == "T" else f"{T:.2f} K"

    landmarks = [f"Azeotrope at x₁ = {a.x[0]:.3f}, {at(a.T, a.P)}." for a in diagram.azeotropes]
    landmarks += [f"Critical point at x₁ = {c.x[0]:.3f}, {at(c.T, c.P)}." for c in diagram.critical_points]
    landmarks += [
        f"Two liquids (x₁ = {line.x[0]:.3f} and {line.x_second[0]:.3f}) boil at {at(line.T, line.P)}, "
        f"to y₁ = {line.y[0]:.3f}."
        for line in diagram.three_phase_lines
    ]
    if diagram.regions and not diagram.azeotropes and not diagram.three_phase_lines:
        landmarks.insert(0, "No azeotrope.")
    return landmarks + (
        [] if diagram.status == "ok" else [f"{diagram.status[0].upper()}{diagram.status[1:]}."]
    )


@lru_cache(maxsize=64)
def _model(name: str, pair: tuple[Compound, Compound], kij: float) -> Model:
    """Kept, because the solvers remember a model's critical points."""
    return build_model(name, pair).with_kij(kij)


def _diagram(model: Model, T: float | None, P: float | None) -> Diagram:
    return pxy(model, T=T, points=POINTS) if T is not None else txy(model, P=P or 0.0, points=POINTS)


def _caveats(model: Model) -> list[str]:
    fitted_here = [c.name for c in model.components if c.pact]
    caveats = [f"Fitted here, with no quadrupole: {' and '.join(fitted_here)}."] if fitted_here else []
    return caveats + ["Its parameters rest on estimated curves."] * ("estimate" in model.label)


class Picture:
    """The diagram beside the K-factors. One figure is reused, since building axes is slow."""

    def __init__(self) -> None:
        self.figure = Figure(figsize=(9.6, 3.9), dpi=72)
        self._canvas = FigureCanvasSVG(self.figure)
        self.phases = styled_axes(self.figure.add_axes((0.075, 0.13, 0.4, 0.79)))
        self.factors = styled_axes(self.figure.add_axes((0.575, 0.13, 0.4, 0.79)))
        self.factors.set(yscale="log", xlim=(0, 1), ylabel="K = y/x")
        self.factors.yaxis.set_major_formatter(FuncFormatter(lambda K, _: f"{K:g}"))
        self.factors.yaxis.set_minor_locator(NullLocator())
        self.phases.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        for ax in self.figure.axes:
            # Fixed positions spare matplotlib from measuring every tick label three times over.
            ax.xaxis.set_label_coords(0.5, -0.09)
            ax.yaxis.set_label_coords(-0.125, 0.5)
            ax.tick_params(left=False, bottom=False, pad=1)

    def draw(self, diagrams: Mapping[str, Diagram], legend: bool) -> None:
        for ax in self.figure.axes:
            for artist in [*ax.lines, *ax.collections]:
                artist.remove()
            ax.relim()
        self.phases.set_ylabel("")  # or the last pressure unit would stay
        for name, diagram in diagrams.items():
            diagram.plot(self.phases, label=EQUATIONS_OF_STATE[name], color=MODEL_COLORS[name])
            _plot_factors(self.factors, diagram, MODEL_COLORS[name])
        first, second = (literal(name[:30]) for name in diagram.names)
        self.phases.set_xlabel(f"Mole fraction of {first}, x₁ and y₁")
        self.phases.set_title(self.phases.get_title(), fontsize=10, y=1.01)
        self.factors.set_title(f"K of {first} (solid) and {second} (dashed)", fontsize=10, y=1.01)
        self.factors.set_xlabel(f"Mole fraction of {first} in the liquid, x₁")
        self._scale_factors()
        self.phases.autoscale_view(scalex=False)
        if not legend and (box := self.phases.get_legend()):
            box.remove()

    def svg(self, diagrams: Mapping[str, Diagram]) -> bytes:
        self.draw(diagrams, legend=False)  # the sentences under the picture carry the colours
        # Leaving the text and the pixels to the browser halves the time.
        image = io.BytesIO()
        with rc_context({"svg.fonttype": "none", "svg.hashsalt": "explorer"}):
            self._canvas.print_svg(image, metadata={"Date": None, "Creator": None})
        return image.getvalue()

    def _scale_factors(self) -> None:
        """Round ticks on a logarithmic axis, whether K spans a tenth of a decade or twenty decades."""
        K = np.concatenate([[1.0], *(np.asarray(line.get_ydata()) for line in self.factors.lines)])
        low, high = K.min() / 1.1, K.max() * 1.1
        decades = MaxNLocator(6, integer=True).tick_values(np.log10(low), np.log10(high))
        if high / low < 4:
            ticks = np.asarray(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high))
        elif high / low < 300:
            ticks = np.outer(10.0 ** np.arange(-3, 3), [1, 2, 5]).ravel()
        else:
            ticks = 10.0 ** np.asarray(decades)
        self.factors.set(yticks=ticks[(ticks >= low) & (ticks <= high)], ylim=(low, high))


def _plot_factors(ax: Axes, diagram: Diagram, color: str) -> None:
    for region in diagram.regions:
        if region.kind == "VL":
            ax.plot(region.x1, region.K[:, 0], "-", region.x1, region.K[:, 1], "--", color=color)
    for azeotrope in diagram.azeotropes:
        ax.plot(azeotrope.x[0], 1.0, "d", color=color, markersize=8)
