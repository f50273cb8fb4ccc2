"""Seeded random envelopes, critical points and diagrams, each judged independently.

Run as `python -m benchmarks.curves --cases 1000`. It exits non-zero on any wrong answer, or if 0.5% of the
cases of one kind are unsolved.
"""

import argparse
import warnings
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
from tqdm import tqdm

import thermo_core as tc
from benchmarks.diagram_checks import check_diagram, near_three_phases
from benchmarks.envelope_checks import check_gas
from benchmarks.ternary_checks import check_ternary

CHECKS: dict[str, Callable[[int], tuple[str, list[str]]]] = {
    "gases": check_gas,
    "three-phase": partial(check_diagram, choose=near_three_phases),
    "binaries": check_diagram,
    "ternaries": check_ternary,
}
UNSOLVED_ALLOWED = 0.005


def judge(kind: str, seed: int) -> tuple[str, list[str]]:
    """The outcome of one case ("wrong", "unsolved" or what the right answer has), and the reasons."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", tc.ExtrapolationWarning)
        try:
            outcome, findings = CHECKS[kind](seed)
        except tc.ConvergenceError as error:
            return "unsolved", [str(error)]
    return "wrong" if findings else f"right, with {outcome}", findings


def main(kinds: tuple[str, ...] = tuple(CHECKS)) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", "--diagrams", type=int, default=1000, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--kinds", nargs="+", choices=CHECKS, default=kinds)
    args = parser.parse_args()
    passed = True
    for kind in args.kinds:
        tally = Counter({"wrong": 0, "unsolved": 0})
        for seed in tqdm(range(args.seed, args.seed + args.cases), desc=kind, disable=None):
            outcome, findings = judge(kind, seed)
            tally[outcome] += 1
            for finding in findings:
                print(f"{kind}, seed {seed}, {outcome}: {finding}", flush=True)
        print(f"{kind}: " + "; ".join(f"{count} {name}" for name, count in sorted(tally.items())), flush=True)
        passed &= not tally["wrong"] and tally["unsolved"] < UNSOLVED_ALLOWED * args.cases
    return int(not passed)


if __name__ == "__main__":
    raise SystemExit(main())
