import re
from xml.etree import ElementTree

import pytest

import thermo_core as tc
from thermo_core.explorer import view as explorer_view
from thermo_core.explorer.widgets import Explorer
from thermo_core.study.choices import EQUATIONS_OF_STATE


def change(explorer, control, value):
    """Set a control, and fail if its callback raised: under IPython the widgets would hide that."""
    control.value = value
    assert explorer.failure is None


def words(explorer):
    return " ".join(ElementTree.fromstring(explorer.image.value).itertext())


def picture_shown(explorer):
    return explorer.image.layout.display != "none"


@pytest.fixture
def explorer():
    return Explorer(["hexane", "2-butanone"], ["published"], T=333.15)


def test_it_opens_with_the_solvers_azeotrope(explorer):
    (azeotrope,) = tc.pxy(tc.LatticeHole(["hexane", "MEK"]), T=333.15).azeotropes
    assert f"Azeotrope at x₁ = {azeotrope.x[0]:.3f}, {azeotrope.P / 1e3:.4g} kPa" in explorer.text.value
    assert "K of hexane" in words(explorer)


def test_every_control_redraws(explorer):
    for control, value, expected in [
        (explorer.T, 350.0, "at 350 K"),
        (explorer.second, "CC(=O)CCC", "hexane + 2-pentanone"),
        (explorer.first, "142-82-5", "heptane + 2-pentanone"),
        (explorer.second, "\uff2d\uff25\uff2b", "heptane + MEK"),
        (explorer.kij, 0.01, "at 350 K"),
        (explorer.models["peng-robinson"], True, "Pressure (kPa)"),
        (explorer.fixed, "P", "Temperature (K)"),
        (explorer.P, 50.0, "at 50 kPa"),
    ]:
        before = explorer.image.value
        change(explorer, control, value)
        assert explorer.image.value != before
        assert expected in words(explorer)
        assert picture_shown(explorer)


def test_a_reused_figure_keeps_nothing_of_the_last_one(explorer):
    def drawn(explorer):
        return [(ax.get_ylim(), ax.get_ylabel(), len(ax.lines)) for ax in explorer._picture.figure.axes]

    change(explorer, explorer.T, 480.0)
    assert "Pressure (MPa)" in words(explorer)
    change(explorer, explorer.T, 333.15)
    assert drawn(explorer) == drawn(Explorer(models=["published"]))


def test_every_model_draws():
    explorer = Explorer(["hexane", "2-butanone"], list(EQUATIONS_OF_STATE))
    assert list(explorer.view.diagrams) == [
        "general",
        "published",
        "extended",
        "anchored",
        "peng-robinson",
        "pact",
    ]
    assert re.search(r"PACT \(reconstruction\):.*Fitted here.*hexane and 2-butanone", explorer.summary())
    anchored = explorer.view.diagrams["anchored"]
    assert anchored.P[anchored.x1 == 1] == pytest.approx(76.4e3, rel=0.01)


def test_one_models_error_leaves_the_others_drawn():
    explorer = Explorer(["CO2", "2-methylanisole"], ["published", "pact"], T=363.0)
    assert list(explorer.view.diagrams) == ["pact"]
    assert re.search("left over.*\n.*Critical point.*estimated curves", explorer.summary())


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("hexxane", "Did you mean"),
        ("  ", "Type two compounds"),
        ("CO", "carbon monoxide"),
        ("CC(=O)[O-].[Na+]", "a salt"),
        ("MEK", "the same compound"),
        ("water", "left over"),
        ("<b>mine</b> & co", "&lt;b&gt;mine&lt;/b&gt; &amp; co"),
    ],
)
def test_an_error_is_a_sentence_in_place_of_the_picture(explorer, text, sentence):
    change(explorer, explorer.first, text)
    assert sentence in explorer.text.value
    assert not picture_shown(explorer)
    change(explorer, explorer.first, "hexane")
    assert picture_shown(explorer)


def test_states_and_choices_that_give_no_diagram_say_so(explorer):
    change(explorer, explorer.T, 640.0)
    assert "No two-phase region" in explorer.summary()
    change(explorer, explorer.kij, 2.0)
    assert "below 1" in explorer.summary()
    change(explorer, explorer.models["published"], False)
    assert explorer.summary() == "Pick at least one model."


def test_a_warning_becomes_a_sentence(explorer, recwarn):
    change(explorer, explorer.T, 205.0)
    assert "outside their range" in explorer.summary()
    assert not recwarn


def test_a_fault_in_a_callback_is_raised_shown_and_kept(explorer, monkeypatch):
    monkeypatch.setattr(explorer_view, "describe", lambda diagram: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        explorer.T.value = 340.0
    assert isinstance(explorer.failure, ZeroDivisionError)
    assert "failed with ZeroDivisionError" in explorer.text.value
    assert not picture_shown(explorer)


def test_the_sliders_stretch_to_the_opening_state():
    explorer = Explorer(["methane", "ethane"], "peng-robinson", T=150.0, P=100.0)
    assert (explorer.T.value, explorer.P.value) == pytest.approx((150.0, 0.1))


@pytest.mark.parametrize(
    "arguments", [{"compounds": ["hexane"]}, {"models": ["unifac"]}, {"fixed": "x"}, {"T": -5.0}, {"P": 0.0}]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(tc.InputError):
        Explorer(**arguments)
