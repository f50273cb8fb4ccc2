import numpy as np
import pytest
from pytest import approx

import thermo_core as tc
from benchmarks.referee import fault, hull_gaps

pytestmark = pytest.mark.filterwarnings("ignore::thermo_core.ExtrapolationWarning")


def test_one_phase_and_two(supercritical):
    model, T = supercritical
    bubble, dew = tc.bubble_point(model, x1=0.4, T=T).P, tc.dew_point(model, y1=0.4, T=T).P
    result = tc.flash(
        model, z1=0.4, T=T, P=[dew * (1 - 1e-7), dew * (1 + 1e-7), bubble * (1 - 1e-7), bubble * (1 + 1e-7)]
    )
    assert result.phases.tolist() == ["V", "VL", "VL", "L"]
    assert result.vapor_fraction == approx([1, 1, 0, 0], abs=1e-5)
    assert np.isnan(result.x[0]).all() and np.isnan(result.y[3]).all()


def test_the_liquid_gap_agrees_with_a_dense_scan_of_the_gibbs_energy(heptane_butanol):
    ((low, high),) = hull_gaps(heptane_butanol, 303.15, 1e5, count=10001)
    z1 = np.linspace(0.005, 0.995, 100)
    result = tc.flash(heptane_butanol, z1=z1, T=303.15, P=1e5)
    inside = (low < z1) & (z1 < high)
    assert result.phases.tolist() == np.where(inside, "LL", "L").tolist()
    assert (result.status[inside] == "liquid splits").all() and (result.vapor_fraction == 0).all()
    assert np.sort(result.compositions[inside, :, 0]) == approx(
        np.tile([low, high], (inside.sum(), 1)), abs=3e-4
    )


def test_a_trace_of_liquid_just_above_the_dew_pressure():
    model = tc.PengRobinson(["CO2", "anisole"], kij=0.01, parameters="published")
    dew = tc.dew_point(model, y=[0.999, 0.001], T=333).P
    result = tc.flash(model, z=[0.999, 0.001], T=333, P=[dew * 0.999, dew * 1.001])
    assert result.n_phases.tolist() == [1, 2]
    assert 1 - 1e-5 < result.vapor_fraction[1] < 1


@pytest.mark.parametrize("kind", [tc.PengRobinson, tc.PACT])
def test_with_its_real_volatility_that_trace_never_condenses(kind):
    model = kind(["CO2", "anisole"])
    assert tc.pxy(model, 333).y[:, 1].min() > 0.001
    with pytest.raises(tc.NoSolutionError, match="one phase at every pressure"):
        tc.dew_point(model, y=[0.999, 0.001], T=333)
    dew = tc.dew_point(model, y=[0.995, 0.005], T=333).P
    assert tc.flash(model, z=[0.995, 0.005], T=333, P=[dew * 0.999, dew * 1.001]).n_phases.tolist() == [1, 2]


def test_three_phases():
    model, z = tc.PengRobinson(["methane", "hexane", "water"]), np.array([0.3, 0.3, 0.4])
    result = tc.flash(model, z=z, T=320, P=2e6)
    assert (result.n_phases, result.phases, result.status) == (3, "VLL", "liquid splits")
    assert [phase.argmax() for phase in (result.y, result.x_second, result.x)] == [0, 1, 2]
    assert result.fractions @ result.compositions == approx(z, rel=1e-12)
    assert fault(model, 320, 2e6, result.compositions, result.densities) is None


def test_a_liquid_that_is_still_unstable_beside_its_vapour_splits_again():
    model = tc.PengRobinson(
        ["hexadecane", "nitrogen", "anisole"], kij=[[0, 0, 0.14], [0, 0, 0], [0.14, 0, 0]]
    )
    result = tc.flash(model, z=[0.02, 0.8, 0.18], T=np.linspace(130, 200, 8), P=5e4)
    assert (result.phases == "VLL").all()


def test_every_feed_between_three_phases_finds_the_liquid_that_is_close_to_its_dense_vapour():
    model = tc.LatticeHole(["toluene", "acetonitrile", "ethane"], "general", anchor=True, estimate=True)
    corners = tc.flash(model, z=[0.063, 0.179, 0.758], T=318.6, P=53.5e5).compositions
    assert np.sort(corners[:, 2]) == approx([0.405, 0.888, 0.979], abs=1e-3)
    shares = 0.001 + 0.997 * np.random.default_rng(0).dirichlet([0.5] * 3, 100)
    assert (tc.flash(model, z=shares @ corners, T=318.6, P=53.5e5).phases == "VLL").all()


def test_either_side_of_a_three_phase_pressure(heptane_butanol):
    P = tc.bubble_point(heptane_butanol, x1=0.35, T=303.15).P
    assert tc.flash(heptane_butanol, z1=0.35, T=303.15, P=[P * 0.99999, P * 1.00001]).phases.tolist() == [
        "VL",
        "LL",
    ]


def test_every_feed_on_a_near_critical_tie_line_finds_it(supercritical, heptane_butanol):
    for (model, T), distance in ((supercritical, 1e-4), ((heptane_butanol, 303.15), 1e-2)):
        P = tc.critical_point(model, T=T).P * (1 - distance)
        (line,) = tc.tie_lines(model, T, P)
        result = tc.flash(model, z=np.linspace(line.x, line.y, 22)[1:-1], T=T, P=P)
        assert result.compositions[:, :, 0] == approx(np.tile([line.x[0], line.y[0]], (20, 1)), abs=1e-7)


def test_absent_components_stay_absent():
    result = tc.flash(tc.LatticeHole(["propane", "hexane", "decane"]), z=[0.5, 0, 0.5], T=344.26, P=5e5)
    binary = tc.flash(tc.LatticeHole(["propane", "decane"]), z1=0.5, T=344.26, P=5e5)
    assert result.x[1] == result.y[1] == 0 and result.K[2] < result.K[1] < result.K[0]
    assert result.vapor_fraction == approx(binary.vapor_fraction)


def test_tie_lines_none_one_or_two():
    model = tc.LatticeHole(["hexane", "2-butanone"])
    (azeotrope,) = tc.pxy(model, 333.15).azeotropes
    pressures = [3e4, 6.5e4, 8e4, azeotrope.P * (1 - 1e-6), azeotrope.P * (1 + 1e-6)]
    found = [tc.tie_lines(model, 333.15, P) for P in pressures]
    assert [len(lines) for lines in found] == [0, 1, 2, 2, 0]
    for line in (line for lines in found for line in lines):
        point = tc.bubble_point(model, x=line.x, T=333.15)
        assert (point.P, point.y[0]) == approx((line.P, line.y[0]), rel=1e-8)


@pytest.mark.parametrize("below", [0.05, 0.3, 1.0, 3.0])
def test_narrow_tie_lines_beside_a_pure_critical_point(below):
    model = tc.PengRobinson(["toluene", "ethanol"], kij=0.05)
    T = tc.critical_point(model, z=[1, 0]).T - below
    diagram = tc.pxy(model, T, points=9)
    for P, x1 in zip(diagram.P[2:-1], diagram.x1[2:-1], strict=True):
        assert [line.x[0] for line in tc.tie_lines(model, T, P)] == approx([x1], abs=1e-7)


def test_tie_lines_of_two_kinds_at_once():
    model = tc.PengRobinson(["CO2", "anisole"], kij=0.12)
    (line,) = tc.pxy(model, 295).three_phase_lines
    assert [found.kind for found in tc.tie_lines(model, 295, 1.02 * line.P)] == ["LL", "VL"]


@pytest.mark.parametrize(
    ("z", "T", "P", "name"),
    [
        ({"hydrogen": 1}, 298.15, 7e7, "V"),
        ({"helium": 1}, 77, 1e8, "V"),
        ({"nitrogen": 0.79, "oxygen": 0.21}, 298.15, 5e7, "V"),
        ({"methane": 0.95, "ethane": 0.05}, 298.15, 2e7, "V"),
        ({"methane": 1, "decane": 0}, 298.15, 5e7, "V"),
        ({"CO2": 1}, 313.15, 1.5e7, "L"),
        ({"CO2": 1}, 313.15, 6e6, "V"),
        ({"methane": 0.7, "decane": 0.3}, 450, 4e7, "L"),
    ],
)
def test_a_compressed_gas_is_a_vapour_unless_it_is_near_its_critical_point(z, T, P, name):
    model = tc.PengRobinson(list(z))
    state = tc.flash(model, z, T, P)
    assert (state.phases, state.vapor_fraction) == (name, name == "V")
    densities = [tc.density(model, z, T, P, phase=phase, errors="nan") for phase in ("liquid", "vapor")]
    assert densities == approx([state.rho_liquid, state.rho_vapor], nan_ok=True)


def test_a_liquid_stays_one_however_much_gas_it_holds():
    model = tc.PengRobinson(["hydrogen", "decane"])
    point = tc.bubble_point(model, x1=[0.3, 0.6, 0.75], T=525)
    assert (tc.flash(model, point.x, T=525, P=1.001 * point.P).phases == "L").all()


def test_a_compressed_gas_is_no_pure_liquid_to_mix():
    with pytest.raises(tc.NoSolutionError, match="methane is no liquid"):
        tc.activity_coefficients(tc.PengRobinson(["methane", "decane"]), x1=0.1, T=298.15, P=5e7)
