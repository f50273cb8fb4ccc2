"""The quick version of the checks in benchmarks/, and proof that the referee can fail."""

import numpy as np
import pytest
from pytest import approx

import thermo_core as tc
from benchmarks.curves import CHECKS
from benchmarks.referee import fault, hull_gaps
from benchmarks.robustness import run_system
from benchmarks.tally import judge
from thermo_core.equilibrium._points.pure_scales import pure_scales


@pytest.mark.parametrize("seed", range(15))
def test_random_states(seed):
    tally, findings = run_system(seed, count=4)
    assert findings == []
    assert tally["ok"] + tally["liquid splits"] >= 8


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", CHECKS)
def test_random_curves(kind, seed):
    outcome, findings = judge(CHECKS[kind], seed)
    assert findings == [] and outcome.startswith("right")


@pytest.mark.filterwarnings("ignore::thermo_core.ExtrapolationWarning")
def test_a_liquid_on_the_way_from_one_pure_component_to_another_is_found():
    model = tc.LatticeHole(["chloroform", "nitrogen", "water"], "general", estimate=True)
    found = tc.flash(model, [0.721, 0.243, 0.036], T=83.7, P=3e5)
    assert found.phases == "LLL" and fault(model, 83.7, 3e5, found.compositions, found.densities) is None


def test_the_search_for_a_very_cold_liquid_starts_dense():
    scales = pure_scales(tc.LatticeHole("acetic acid", "general"))
    assert (np.diff(scales.liquid_packing(np.array([20.0, 55.0, 100.0, 300.0]))) <= 0).all()


def test_the_referee_tells_a_liquid_from_its_vapour_near_their_critical_point():
    model = tc.PengRobinson(["propane", "butane"])
    point = tc.bubble_point(model, x1=0.5, T=tc.critical_point(model, z1=0.5).T - 4)
    assert hull_gaps(model, point.T, point.P) == [approx((0.5, point.y[0]), abs=2e-3)]


def test_the_referee_rejects_wrong_answers(heptane_butanol):
    def verdict(x1, pressure=1.0, vapor=1.0, phases=(0, 1)):
        point = tc.bubble_point(heptane_butanol, x1=x1, T=303.15, metastable=True)
        x, rho = np.array([point.x, point.y]), np.array([point.rho_liquid, point.rho_vapor * vapor])
        return fault(heptane_butanol, 303.15, point.P * pressure, x[list(phases)], rho[list(phases)])

    assert verdict(0.1) is None
    assert verdict(0.1, vapor=1.000001) == "unequal fugacities"
    assert verdict(0.1, pressure=1.000001) == "unequal pressures"
    assert verdict(0.1, phases=(1, 1)) == "two phases are the same"
    assert verdict(0.27).startswith("unstable")
