"""Corrections for single binaries, on points that the general set makes up. These are no measurements."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import thermo_core as tc
from thermo_data.fitting.general import data, earned, recommended
from thermo_data.fitting.general.fit import Fit
from thermo_data.fitting.general.recipes import GENERAL2
from thermo_data.fitting.groups.data import Binary

pytestmark = pytest.mark.filterwarnings("ignore::thermo_core.ExtrapolationWarning")

X1 = np.linspace(0.1, 0.9, 6)


def made_up(names, **kij_of_witness):
    parts = []
    for i, (witness, kij) in enumerate(kij_of_witness.items()):
        state = tc.bubble_point(
            tc.LatticeHole(names, "general", anchor=True, kij=kij), x1=X1, T=330.0 + 5 * i
        )
        columns = {"T": state.T, "P": state.P, "x1": X1, "y1": state.y[:, 0]}
        parts.append(pd.DataFrame(columns).assign(witness=witness, single=True))
    return Binary(*map(tc.Compound, names), pd.concat(parts, ignore_index=True))


@pytest.fixture(scope="module")
def fit():
    """The first pair holds the groups to their values, so the others stay missed."""
    binaries = [
        replace(made_up(["acetone", "hexane"], one=0.0, two=0.0), weight=1e3),
        made_up(["acetone", "heptane"], one=-0.02, two=-0.02),
        made_up(["octane", "acetone"], one=-0.02, two=-0.02),
        made_up(["acetone", "nonane"], one=-0.04, two=0.0),
        made_up(["acetone", "decane"], one=-0.04),
    ]
    held = [binaries[0], *(replace(binary, weight=1e-3) for binary in binaries[1:])]
    return Fit.of(held, [], iterations=8, recipe=GENERAL2), [replace(b, weight=1.0) for b in binaries]


@pytest.fixture(scope="module")
def found(fit):
    return earned.earned_corrections(*fit)


def test_only_a_large_miss_that_two_witnesses_share_earns_a_correction(fit, found):
    assert list(earned.OwnFit(*fit).badly_missed()) == [False, True, True, True, True]
    assert list(found.corrections) == [1, 2]


@pytest.mark.parametrize("chosen", [[0], [4]])
def test_nothing_is_earned_without_a_miss_or_without_a_second_witness(fit, chosen):
    assert earned.earned_corrections(fit[0], [fit[1][i] for i in chosen]).corrections == {}


def test_nothing_is_earned_without_bubble_points(fit):
    missed = fit[1][1]
    model = tc.LatticeHole([missed.first, missed.second], "general", anchor=True, kij=-0.04)
    T = np.array([300.0, 320.0, 300.0, 320.0])
    gamma = tc.activity_coefficients(model, x1=0.0, T=T, P=1e5)[:, 0]
    table = pd.DataFrame({"T": T, "P": 1e5, "solute": 0, "gamma": gamma, "witness": list("aabb")})
    binaries = [replace(missed, gamma=table, points=points) for points in (None, missed.points[:1])]
    assert list(earned.earned_corrections(fit[0], binaries).corrections) == [1]


def test_one_misprinted_vapour_does_not_steer_a_correction(fit):
    model = tc.LatticeHole(["acetone", "decane"], fit[0].parameters(), anchor=True)
    x1 = np.linspace(0.02, 0.8, 60)
    state = tc.bubble_point(model, x1=x1, T=350.0)
    points = pd.DataFrame({"T": 350.0, "P": state.P, "x1": x1, "y1": state.y[:, 0], "single": True})
    points.loc[59, "y1"] = 0.75  # the only point that seems to lie near an azeotrope
    own = earned.OwnFit(fit[0], [Binary(*model.components, points)])
    assert own.problem.kinds["volatility"].weights == approx([earned.WEIGHTS["volatility"] / 60])
    assert abs(own.at(own.solve()).errors["anchored"][:60]).mean() < 0.01


def test_a_run_of_kdbs_sets_is_one_witness_as_a_paper_is():
    sets = ["KDB-90", "10.1/a#1", "KDB-3", "KDB-4", "10.1/a#2", "KDB-6", "10.1/b#1"]
    witnesses = data._witnesses(pd.DataFrame({"dataset_id": sets, "source": "either"}))
    assert list(pd.factorize(witnesses)[0]) == [0, 1, 2, 2, 1, 2, 3]


def test_a_coexisting_liquid_is_fitted_only_if_the_other_was_measured_too(fit):
    lone = pd.DataFrame({"T": 300.0, "x1": [0.1, 0.11], "side": 1})
    assert data._with_vetted_splits(replace(fit[1][0], split=lone)).split is None


def test_a_bubble_point_between_two_measured_liquids_is_not_fitted(fit):
    splits = pd.DataFrame(
        {"T": [300.0, 300.0, 315.0, 315.0], "x1": [0.1, 0.9, 0.2, 0.8], "side": [1, -1] * 2}
    )
    points = pd.DataFrame({"T": [310.0, 310.0, 320.0, 250.0], "P": 1e5, "x1": [0.5, 0.15, 0.5, 0.5]})
    kept = data._with_vetted_splits(replace(fit[1][0], points=points, split=splits))
    assert list(kept.points.index) == [1, 2, 3] and kept.split is splits
    assert data._with_vetted_splits(replace(kept, points=points[:1])).points is None


def test_liquids_that_are_about_to_merge_are_held_more_tightly():
    splits = pd.DataFrame({"x1": [0.5, 0.1, 1e-6], "middle": 0.5})
    sharp = data.sharpened(Binary(tc.Compound("methanol"), tc.Compound("hexane"), None, split=splits))
    assert list(sharp.split["slack"]) == approx([data.LEAST_SPLIT_SLACK, 0.256, 1.0], abs=1e-3)


def test_the_model_applies_a_correction_as_it_was_fitted_in_either_order(fit, found):
    plain = fit[0].parameters()
    corrected = replace(plain, binaries=recommended.binary_rows(fit[1], found.corrections))
    assert [row.data for row in corrected.binaries.values()] == ["vle"] * 5
    for binary in fit[1][1:3]:
        T, P, x1 = binary.points[["T", "P", "x1"]].to_numpy().T
        pair = [binary.first, binary.second]
        before, after = (
            tc.bubble_point(tc.LatticeHole(pair, parameters, anchor=True), x1=x1, T=T).P
            for parameters in (plain, corrected)
        )
        turned = tc.bubble_point(tc.LatticeHole(pair[::-1], corrected, anchor=True), x1=1 - x1, T=T).P
        assert abs(before / P - 1).max() > 0.05
        assert after == approx(P, rel=0.01) and turned == approx(after)


def test_an_asymmetry_keeps_its_sign_whichever_compound_sorts_first(fit):
    own = earned.OwnFit(fit[0], fit[1])
    corrections = np.tile([0.0, 0.0, 0.0, 3.0], (5, 1))
    errors = own.at(corrections).errors["anchored"][: 9 * len(X1)]
    rows = recommended.binary_rows(fit[1], dict(enumerate(corrections)))
    assert {row.asymmetry for row in rows.values()} == {-3.0, 3.0}
    parameters = replace(fit[0].parameters(), binaries=rows)
    found = [
        tc.bubble_point(
            tc.LatticeHole([b.first, b.second], parameters, anchor=True),
            x1=b.points["x1"].to_numpy(),
            T=b.points["T"].to_numpy(),
            metastable=True,
        ).P
        / b.points["P"]
        for b in fit[1]
    ]
    assert np.log(np.concatenate(found)) == approx(errors, abs=5e-4)


def test_a_slope_of_activity_coefficients_gives_a_heat_of_solution_but_not_in_water():
    T = np.array([300.0, 320.0, 340.0])
    gamma = pd.DataFrame({"T": np.tile(T, 2), "solute": np.repeat([0, 1], 3)})
    gamma["gamma"] = np.exp(5000 / (tc.R * gamma["T"]))
    found = data._with_heats(Binary(tc.Compound("acetone"), tc.Compound("water"), None, gamma)).gamma
    assert found["H"][:3].isna().all() and list(found["H"][3:]) == approx([5000] * 3)


def test_a_bubble_point_is_no_single_liquid_where_two_were_measured():
    points = pd.DataFrame({"T": [300.0, 330.0, 330.0], "P": 1e5, "x1": [0.5, 0.5, 0.01]})
    binary = Binary(
        tc.Compound("methanol"), tc.Compound("hexane"), points, split=pd.DataFrame({"T": [305.0]})
    )
    assert list(data._marked(binary).points["single"]) == [False, True, False]


def test_the_wrong_side_of_an_azeotrope_is_an_error_and_the_right_side_none(fit):
    binary = fit[1][0]
    points = binary.points[abs(binary.points["y1"] - binary.points["x1"]).between(0.025, 0.15)]
    mirrored = points.assign(y1=points["x1"] - (points["y1"] - points["x1"]) / 2)
    right, wrong = (
        earned.OwnFit(fit[0], [replace(binary, points=table)]).uncorrected.errors["volatility"]
        for table in (points, mirrored)
    )
    assert (right == 0).all() and wrong == approx(np.full(len(wrong), -2.5), abs=0.3)


def test_a_false_split_earns_a_correction_although_its_witnesses_differ_on_other_pressures(fit, monkeypatch):
    model = tc.LatticeHole(["acetone", "decane"], fit[0].parameters(), anchor=True)
    split = max(T for T in np.arange(200.0, 300.0, 2.0) if tc.tie_lines(model, T=T, P=1e5)) - 10
    points = pd.DataFrame({"T": np.repeat([split, 380.0], 6), "x1": np.tile(np.linspace(0.5, 0.85, 6), 2)})
    P = tc.bubble_point(model, x1=points["x1"].to_numpy(), T=points["T"].to_numpy(), metastable=True).P
    witnesses = [
        points.assign(P=P * np.repeat([1.0, hot], 6), y1=np.nan, single=True, witness=name)
        for name, hot in (("low", 0.9), ("high", 1.1))
    ]
    binary = Binary(*model.components, pd.concat(witnesses, ignore_index=True))
    assert list(earned.earned_corrections(fit[0], [binary]).corrections) == [0]
    monkeypatch.setattr(earned, "SHAPE_WEIGHTS", {})
    assert not earned.earned_corrections(fit[0], [binary]).corrections
