import chemicals
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import thermo_core as tc
from thermo_core.compounds import handbook, vetting
from thermo_core.compounds.constants import critical_constants, estimated_constants
from thermo_core.compounds.curve import Curve
from thermo_core.compounds.reference import liquid_density, vapor_density, vapor_pressure


@pytest.mark.parametrize("name", ["hexane", "water", "anisole", "dibutyl ether", "2,2-dimethylhexane"])
def test_a_measured_curve_meets_the_boiling_point(name):
    curve = vapor_pressure(name)
    assert not curve.estimated
    assert curve(chemicals.Tb(tc.Compound(name).cas)) == pytest.approx(101325, rel=0.05)


def test_the_methylanisoles_have_only_estimates():
    assert vapor_pressure("3-methylanisole").estimated
    assert liquid_density("3-methylanisole").estimated


def test_a_curve_keeps_the_shape_of_its_argument_and_is_nan_outside_its_range():
    curve = vapor_pressure("hexane")
    values = curve([[curve.T_min - 1, curve.T_min], [curve.T_max, np.nan]])
    assert np.isnan(values).tolist() == [[True, False], [False, True]]
    assert isinstance(curve(300), float)


def test_estimates_from_given_constants_lie_near_the_reference_equation():
    mine, T = tc.Compound("mine", Tc=507.82, Pc=3.0441e6, omega=0.3), [300, 350, 400]
    for curve in (vapor_pressure, liquid_density, vapor_density):
        assert curve(mine).estimated
        assert not curve("hexane").estimated
        assert curve(mine)(T) == pytest.approx(curve("hexane")(T), rel=0.03)


def test_liquid_and_vapour_densities_run_smoothly_to_the_critical_point():
    liquid, vapor = liquid_density("hexane"), vapor_density("hexane")
    assert (np.diff(liquid(np.linspace(450, 465, 31))) < 0).all()
    assert liquid(507.8) == pytest.approx(vapor(507.8), rel=0.25)


def test_a_compound_without_constants_has_no_curve():
    with pytest.raises(tc.MissingParameterError, match="vapour pressure of mine"):
        vapor_pressure(tc.Compound("mine", groups={"CH3": 2}))


def test_an_anchored_model_boils_where_the_handbooks_say_despite_a_misprinted_curve():
    model = tc.LatticeHole("trans-1,4-dimethylcyclohexane", parameters="extended", anchor=True)
    assert pytest.approx(392.4, abs=0.3) == tc.saturation(model, P=101325).T


@pytest.mark.parametrize(
    ("name", "Tb", "objection", "estimated"),
    [
        ("chlorocyclohexane", 415.5, "misses the boiling point", False),
        ("allyl bromide", 343.3, "misses the boiling point", True),  # just beyond the curve's range
        ("cyclopentylamine", 381.3, "misses the boiling point", True),
        ("1,1-dimethylcyclopropane", 293.8, "single temperature", True),
        ("2-bromostyrene", 482.2, "does not rise", True),
        ("hexachlorobenzene", 583.0, "below the melting point", False),
    ],
)
def test_a_faulty_curve_gives_way_to_the_next_or_to_an_estimate(name, Tb, objection, estimated):
    curve = vapor_pressure(name)
    assert objection in curve.set_aside[0]
    assert curve.estimated == estimated
    assert curve.function(Tb) == pytest.approx(101325, rel=0.05)


@pytest.mark.parametrize(
    "name",
    [
        "pyridine",  # a later correlation is the wrong one
        "N-methylformamide",  # the curve sides with one table against three
        "127-41-3",  # the tables' boiling point is of a vacuum distillation
        "silicon tetrafluoride",  # it sublimes
    ],
)
def test_a_sound_curve_is_kept_against_faulty_evidence(name):
    assert vapor_pressure(name).set_aside == ()


def test_two_independent_correlations_outvote_one_with_a_wrong_slope():
    hexane = vapor_pressure("hexane")

    def tilted(method, power):
        return Curve(lambda T: 101325 * (hexane.function(T) / 101325) ** power, method, 260, 500, False)

    def objection(*methods):
        return vetting.pressure_objection("110-54-3", tilted("A", 1.3), [tilted(m, 1) for m in methods])

    assert objection("B", "LANDOLT") == "disagrees with B and LANDOLT"
    assert objection("ANTOINE_WEBBOOK", "LANDOLT") is None


def test_every_curve_of_polings_and_perrys_compounds_meets_a_boiling_point():
    from chemicals.vapor_pressure import Psat_data_AntoinePoling, Psat_data_Perrys2_8

    checked = 0
    for cas in Psat_data_AntoinePoling.index.union(Psat_data_Perrys2_8.index):
        curve, boiling = vapor_pressure(tc.Compound(cas, cas=cas)), handbook.measured(cas, "Tb")
        assert curve.T_max > curve.T_min
        if len(boiling) >= 3 and np.ptp(boiling) < 3 and curve.T_min + 2 < boiling[0] < curve.T_max:
            checked += 1
            assert curve(boiling[0]) == pytest.approx(101325, rel=0.2), cas
    assert checked > 300


@pytest.mark.parametrize(
    ("name", "density"),
    [("diethylene glycol", 1120), ("trans-2-pentene", 643), ("propionaldehyde", 797), ("hexane", 659)],
)
def test_a_density_is_right_where_one_source_is_wrong(name, density):
    assert liquid_density(name)(293.15) * tc.Compound(name).molar_mass == pytest.approx(density, rel=0.015)


def test_a_critical_pressure_that_the_other_tables_outvote_is_replaced():
    assert critical_constants("acetaldehyde")[1] == pytest.approx(5.57e6, rel=0.01)


@pytest.mark.parametrize(("name", "Tb"), [("delta-valerolactone", 492.2), ("chloropicrin", 385.1)])
def test_an_impossible_acentric_factor_is_derived_again_and_called_an_estimate(name, Tb):
    assert 0.1 < critical_constants(name)[2] < 0.7
    assert "omega" in estimated_constants(name)
    assert vapor_pressure(name, estimate=True)(Tb) == pytest.approx(101325, rel=0.05)


def test_constants_that_nothing_supports_are_refused():
    with pytest.raises(tc.MissingParameterError, match="omega"):
        critical_constants("tripalmitin")


def test_a_curve_that_the_archive_contradicts_is_set_aside():
    curve = vapor_pressure("N,N-dimethylacetamide")
    assert curve.estimated and "ThermoML" in curve.set_aside[0]


def test_a_curve_that_was_drawn_to_a_false_critical_point_stops_while_it_still_holds():
    """The table ends 1,2-propanediol's at 626 K, 50 K below the measured critical temperature."""
    curve = vapor_pressure("1,2-propanediol")
    assert curve.T_max == pytest.approx(500.8) and "above 501 K" in curve.set_aside[-1]
    assert curve(curve.T_max) == pytest.approx(PropsSI("P", "T", curve.T_max, "Q", 0, "57-55-6"), rel=0.1)
