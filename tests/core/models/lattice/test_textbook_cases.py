"""The recommended set on cases that any chemical engineer would try first."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import thermo_core as tc
from thermo_core.compounds.reference import liquid_density
from thermo_data.corpus import corpus_folder, load_corpus
from thermo_data.measurements.binaries import select
from thermo_data.scoring.unifac import Unifac


def recommended(*names):
    return tc.LatticeHole(names, "general2", anchor=True)


@pytest.mark.parametrize(("name", "cas"), [("propane", "74-98-6"), ("R32", "75-10-5")])
def test_liquefied_gases_have_their_density(name, cas):
    found = tc.saturation(recommended(name), T=298.15).rho_liquid
    assert found == approx(PropsSI("Dmolar", "T", 298.15, "Q", 0, cas), rel=0.01)


def test_pentane_does_not_boil_above_its_critical_temperature():
    assert tc.critical_point(recommended("pentane")).T == approx(PropsSI("Tcrit", "n-Pentane"), abs=3)
    with pytest.raises(tc.NoSolutionError):
        tc.saturation(recommended("pentane"), T=480)


def test_water_and_acetic_acid_have_no_azeotrope():
    x1 = np.r_[np.linspace(0.02, 0.98, 49), 0.99, 0.999]
    assert (tc.bubble_point(recommended("water", "acetic acid"), x1=x1, P="1 atm").y[:, 0] > x1).all()


@pytest.mark.parametrize(
    "names",
    [
        *(("water", other) for other in ("methanol", "ethanol", "1-propanol", "2-propanol", "acetone")),
        *(("methanol", other) for other in ("acetone", "chloroform", "methyl acetate", "benzene", "ethanol")),
        *(("ethanol", other) for other in ("hexane", "toluene", "ethyl acetate", "chloroform")),
        ("acetone", "chloroform"),
        ("benzene", "cyclohexane"),
        ("benzene", "toluene"),
    ],
    ids=" + ".join,
)
def test_classic_mixtures_boil_as_in_a_model_that_was_fitted_to_them(names):
    x1 = np.linspace(0.05, 0.95, 19)
    ours = tc.bubble_point(recommended(*names), x1=x1, P="1 atm")
    theirs = Unifac(names, "dortmund").bubble_point(x1=x1, P="1 atm")
    assert abs(ours.T - theirs.T).mean() < 1.0 and abs(ours.y - theirs.y).mean() < 0.02


def test_water_and_methanol_have_no_azeotrope():
    assert not tc.txy(recommended("water", "methanol"), P="1 atm").azeotropes


@pytest.mark.parametrize("solvent", ["carbon tetrachloride", "1,2-dichloroethane", "chloroform"])
def test_methanol_mixes_with_a_chlorinated_solvent(solvent):
    assert not tc.tie_lines(recommended("methanol", solvent), T=298.15, P="1 atm")


def water_in(solvent):
    [line] = tc.tie_lines(recommended("water", solvent), T=298.15, P="1 atm")
    return min(line.x[0], line.y[0])


def test_dichloromethane_takes_up_about_as_much_water_as_chloroform():
    assert water_in("dichloromethane") == approx(water_in("chloroform"), rel=0.5)


def test_cyclohexane_takes_up_about_as_much_water_as_hexane():
    assert water_in("cyclohexane") == approx(water_in("hexane"), rel=0.5)


@pytest.mark.parametrize("solvent", ["carbon tetrachloride", "trichloroethylene", "chlorobenzene"])
def test_a_nonpolar_chlorinated_solvent_takes_up_less_water_than_chloroform(solvent):
    assert water_in(solvent) < water_in("chloroform") / 2


def test_water_and_ethylenediamine_boil_highest_at_their_azeotrope():
    model = recommended("water", "ethylenediamine")
    [azeotrope] = tc.txy(model, P="1 atm").azeotropes
    assert azeotrope.T > tc.bubble_point(model, x1=[0.0, 1.0], P="1 atm").T.max() + 1


def test_water_and_acetonitrile_agree_with_a_model_that_was_fitted_to_them():
    names, x1 = ["water", "acetonitrile"], np.linspace(0.05, 0.95, 10)
    theirs = Unifac(names, "dortmund").bubble_point(x1=x1, T=323.15).P
    assert tc.bubble_point(recommended(*names), x1=x1, T=323.15).P == approx(theirs, rel=0.06)


@pytest.mark.skipif(not (corpus_folder() / "vle.csv").exists(), reason="needs `thermo-core corpus`")
def test_water_and_acetonitrile_have_their_measured_pressures():
    model = recommended("water", "acetonitrile")
    vle = load_corpus("vle")
    points = select(vle[vle["cas2"] == "75-05-8"], model.components).query("P < 5e5 and 0 < x1 < 1")
    found = tc.bubble_point(model, x1=points["x1"].to_numpy(), T=points["T"].to_numpy())
    assert len(points) > 20 and abs(found.P / points["P"] - 1).mean() < 0.03


# The shares of water are round figures: the corpus's for the first two, and CoolProp's model's for CO2.
@pytest.mark.parametrize(
    ("other", "T", "P", "water"),
    [("2-butanone", 293.15, 1e5, 0.32), ("chloroform", 298.15, 1e5, 0.01), ("CO2", 298.15, 1e7, 0.0035)],
)
def test_water_dissolves_as_far_as_it_should(other, T, P, water):
    [line] = [line for line in tc.tie_lines(recommended("water", other), T=T, P=P)]
    assert min(line.x[0], line.y[0]) == approx(water, rel=0.25)


def test_methanol_and_hexane_are_one_liquid_when_they_boil_and_two_when_cold():
    model = recommended("methanol", "hexane")
    assert (tc.bubble_point(model, x1=np.linspace(0.05, 0.95, 19), P="1 atm").status == "ok").all()
    assert [line.kind for line in tc.tie_lines(model, T=293.15, P="1 atm")] == ["LL"]


def test_compressed_carbon_dioxide_has_its_density():
    T, P = np.meshgrid(np.linspace(313, 393, 5), [15e6, 20e6, 25e6, 30e6])
    reference = PropsSI("Dmolar", "T", T.ravel(), "P", P.ravel(), "CO2")
    assert abs(tc.density(recommended("CO2"), T=T.ravel(), P=P.ravel()) / reference - 1).mean() < 0.05


def test_a_misprinted_critical_temperature_does_not_cost_a_compound_its_density():
    """The first table of `chemicals` gives phenanthrene a thousandth of its critical temperature."""
    found = tc.saturation(recommended("phenanthrene"), T=500.0).rho_liquid
    assert found == approx(liquid_density("phenanthrene")(500.0), rel=0.01)
