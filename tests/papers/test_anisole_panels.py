from pytest import approx

import thermo_core as tc
from thermo_core.papers.anisole_panels import departure


def test_a_departure_is_that_of_the_tie_lines_up_to_the_critical_point():
    basis, other = (tc.PengRobinson(["CO2", "anisole"], kij=kij) for kij in (0.04, 0.03))
    curves = [tc.pxy(model, 393).to_frame().rename(columns={"P": "P_Pa"}) for model in (other, basis)]
    rows = curves[0].assign(departure=departure(*curves, "K1")).iloc[[5, 40, -5, -1]]
    exact = [100 * (row.K1 / tc.tie_lines(basis, 393, row.P_Pa)[0].K[0] - 1) for row in rows.itertuples()]
    assert rows["departure"].tolist() == approx(exact, abs=1e-4)
