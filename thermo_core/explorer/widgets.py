"""The explorer's widgets: type two compounds, pick models, and drag T or P."""

import math
from collections.abc import Sequence
from html import escape

import ipywidgets as widgets
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from thermo_core.equilibrium.diagram_results import Diagram
from thermo_core.errors import InputError, NoSolutionError
from thermo_core.explorer.view import MODEL_COLORS, Picture, View, compute_view
from thermo_core.study.choices import EQUATIONS_OF_STATE, model_name
from thermo_core.units import Value, si_number

T_RANGE = (200.0, 650.0)  # K
P_RANGE = (1.0, 20_000.0)  # kPa


class Explorer:
    """Phase diagrams that follow the controls. It opens at `T` (K), or at `P` (Pa) if `fixed` is "P".

    `view` holds the diagrams on show. A fault that is not one of the library's own errors is shown too,
    and kept in `failure`, because Jupyter would otherwise swallow it.
    """

    def __init__(
        self,
        compounds: Sequence[str] = ("hexane", "2-butanone"),
        models: Sequence[str] = ("anchored",),
        T: Value = 333.15,
        P: Value = 101325.0,
        fixed: str = "T",
    ) -> None:
        if isinstance(compounds, str) or len(compounds) != 2:
            raise InputError(f"The explorer takes two compounds, not {compounds!r}.")
        if fixed not in ("T", "P"):
            raise InputError(f"fixed is 'T' or 'P', not {fixed!r}.")
        T, P = si_number("T", T), si_number("P", P)
        if not (0 < T < math.inf and 0 < P < math.inf):
            raise InputError(f"T (K) and P (Pa) must be positive, not {T!r} and {P!r}.")
        chosen = [model_name(name) for name in ([models] if isinstance(models, str) else models)]

        wide = {"style": {"description_width": "initial"}}
        self.first, self.second = (
            widgets.Text(str(text), description=f"Compound {number}", continuous_update=False, **wide)
            for number, text in enumerate(compounds, start=1)
        )
        self.kij = widgets.FloatText(0.0, step=0.005, description="k₁₂", layout={"width": "140px"}, **wide)
        self.models = {
            name: widgets.Checkbox(name in chosen, description=label, indent=False, layout={"width": "auto"})
            for name, label in EQUATIONS_OF_STATE.items()
        }
        self.fixed = widgets.ToggleButtons(
            options=[("P-x-y", "T"), ("T-x-y", "P")], value=fixed, style={"button_width": "70px"}
        )
        # The browser rounds a slider's value to its step, even a typed one, so the steps are fine.
        low, high = min(T, T_RANGE[0]), max(T, T_RANGE[1])
        self.T = widgets.FloatSlider(T, min=low, max=high, step=0.01, description="T (K)")
        low, high = math.log10(min(P / 1e3, P_RANGE[0])), math.log10(max(P / 1e3, P_RANGE[1]))
        self.P = widgets.FloatLogSlider(
            P / 1e3, min=low, max=high, step=1e-6, description="P (kPa)", readout_format=".2f"
        )
        self.image = widgets.Image(format="svg+xml", layout={"max_width": "100%", "object_fit": "contain"})
        self.text = widgets.HTML()
        self.text.add_class("mathjax_ignore").add_class("tex2jax_ignore")
        for slider in (self.T, self.P):
            slider.layout.width = "620px"

        rows = [[self.first, self.second, self.kij], [*self.models.values()], [self.fixed, self.T, self.P]]
        controls = [widgets.HBox(row, layout={"flex_flow": "row wrap", "grid_gap": "0 14px"}) for row in rows]
        self.widget = widgets.VBox([*controls, widgets.Box([self.image]), self.text])
        self.view = View()
        self.failure: Exception | None = None
        self._picture = Picture()
        for control in (control for row in rows for control in row):
            control.observe(self.redraw, names="value")
        self.redraw()

    def redraw(self, _change: object = None) -> None:
        isothermal = self.fixed.value == "T"
        self.T.layout.display, self.P.layout.display = (None, "none") if isothermal else ("none", None)
        T, P = (self.T.value, None) if isothermal else (None, self.P.value * 1e3)
        models = [name for name, box in self.models.items() if box.value]
        try:
            self.view = compute_view(self.first.value, self.second.value, models, T, P, self.kij.value)
            if self.view.diagrams:
                self.image.value = self._picture.svg(self.view.diagrams)
        except Exception as error:
            self.failure = error
            self.view = View(error=f"The explorer failed with {type(error).__name__}: {error}")
            raise
        finally:
            # An old picture must not pass for the new choice.
            self.image.layout.display = None if self.view.diagrams else "none"
            self.text.value = _html(self.view)

    def summary(self) -> str:
        """The sentences under the picture, as plain text."""
        lines = (
            f"{EQUATIONS_OF_STATE[name]}: {' '.join(text)}" for name, text in self.view.sentences.items()
        )
        return self.view.error or "\n".join(lines)

    def figure(self) -> Figure:
        """A figure of the diagrams on show, with a legend, to save or to draw on."""
        picture = Picture()
        picture.draw(self._diagrams(), legend=True)
        return picture.figure

    def to_frame(self) -> pd.DataFrame:
        """The tie lines on show, in SI units."""
        frames = {EQUATIONS_OF_STATE[name]: diagram.to_frame() for name, diagram in self._diagrams().items()}
        return pd.concat(frames, names=["model"]).droplevel(1)

    def _diagrams(self) -> dict[str, Diagram]:
        if not self.view.diagrams:
            raise NoSolutionError(f"The explorer shows no diagram. {self.summary()}")
        return self.view.diagrams

    def _ipython_display_(self) -> None:
        # Only the widget's own text would list every control, which is of no use where widgets cannot run.
        bundle = self.widget._repr_mimebundle_() | {"text/plain": "Run this cell in JupyterLab to explore."}
        display(bundle, raw=True)


def _html(view: View) -> str:
    lines = [f'<span role="alert">{escape(view.error)}</span>'] if view.error else []
    for name, sentences in view.sentences.items():
        key = f'<span style="color:{MODEL_COLORS[name]}">━━</span> ' if name in view.diagrams else ""
        lines.append(f"{key}<b>{escape(EQUATIONS_OF_STATE[name])}:</b> {escape(' '.join(sentences))}")
    return "".join(f'<div style="line-height:1.6;max-width:960px">{line}</div>' for line in lines)
