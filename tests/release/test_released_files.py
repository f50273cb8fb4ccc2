"""Files that the released library stored, opened by today's. The imports use the released paths."""

import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx
from thermo_core.measurements.audit_results import Audit
from thermo_core.study.publish import publish

import thermo_core as tc
from thermo_core.study.gallery import write_gallery

SAVE_A_SET = """
import thermo_core as tc
tc.LatticeHole("hexane", parameters="extended").parameters.save("mine.json")
print(tc.bubble_point(tc.LatticeHole(["ethanol", "toluene"], parameters="mine.json"), x1=0.3, T=330).P)
"""
SUMMARIZE_AN_AUDIT = """
import sys
from thermo_core.measurements.audit_results import Audit
Audit.load(sys.argv[1]).summary.to_csv("summary.csv")
"""
# While the file `interrupt` exists, the second case stops the command that runs it.
ONE_CASE = """
import os, signal, time
import thermo_core as tc
from thermo_core.study.report import Report
if T > 330 and os.path.exists("interrupt"):
    os.kill(os.getppid(), signal.SIGTERM)
    time.sleep(60)
hexane = tc.PengRobinson(tc.Compound("hexane", Tc=507.8, Pc=3.04e6, omega=0.3))
Report(output_dir, "mine").results(P=tc.saturation(hexane, T=T).P)
"""


def holds(whole, part):
    """Whether all of the JSON value `part` is in `whole`, which may have further keys."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_saved_parameter_set_gives_the_same_result(released_python, tmp_path):
    P = float(released_python("-c", SAVE_A_SET).stdout)
    model = tc.LatticeHole(["ethanol", "toluene"], parameters=tmp_path / "mine.json")
    assert tc.bubble_point(model, x1=0.3, T=330).P == approx(P, rel=1e-7)


@pytest.mark.parametrize(
    "name", ["thermo_core/parameters/lattice_extended.json", "tests/parameters/lattice_version_1.json"]
)
def test_a_parameter_file_opens_whole(name, released, tmp_path):
    saved = tc.LatticeHole("hexane", parameters=released / name).parameters.save(tmp_path / "again.json")
    then, now = (json.loads(path.read_bytes()) for path in (released / name, saved))
    assert all(holds(now[key], then[key]) for key in ("groups", "pairs", "fit"))


def test_an_audit_table_opens_whole(released, released_python, tmp_path):
    path = released / "data" / "audit" / "published.csv"
    audit, stored = Audit.load(path), pd.read_csv(path).drop(columns="format")
    again = pd.read_csv(audit.save(tmp_path / "again.csv"))
    pd.testing.assert_frame_equal(again[stored.columns], stored)
    released_python("-c", SUMMARIZE_AN_AUDIT, path)
    summary = pd.read_csv(tmp_path / "summary.csv", index_col=0)
    assert audit.summary.loc[summary.index, summary.columns].to_numpy(float) == approx(summary.to_numpy())


def test_an_interrupted_sweep_resumes(released_python, make_notebook, tmp_path):
    make_notebook(tmp_path / "mine.ipynb", 'T = 300.0\noutput_dir = "output"', ONE_CASE)
    (tmp_path / "cases.csv").write_text("case,T,note\ncool,320,first\nwarm,340,second\n")
    command = ["-m", "thermo_core.cli", "sweep", "mine.ipynb", "cases.csv", "--out", "out", "--jobs", "1"]
    (tmp_path / "interrupt").touch()
    assert released_python(*command).returncode == 130
    before = pd.read_csv(tmp_path / "out" / "results.csv")
    assert before["status"].tolist() == ["ok", "not run"]

    (tmp_path / "interrupt").unlink()
    run = subprocess.run([sys.executable, *command], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    after = pd.read_csv(tmp_path / "out" / "results.csv")
    assert after["status"].tolist() == ["ok", "ok"] and after["P"][0] == before["P"][0] < after["P"][1]
    kept = ["case", "T", "note", "folder"]
    pd.testing.assert_frame_equal(after[kept], before[kept])
    assert list((tmp_path / "out").rglob("kept-*")) == []


def test_report_records_make_the_gallery_again(released, tmp_path):
    figures = shutil.copytree(released / "figures", tmp_path / "figures")
    (figures / "README.md").unlink()
    page = write_gallery(figures).read_text(encoding="utf-8").replace("\\", "")
    reports = [json.loads(path.read_bytes()) for path in figures.glob("reports/*.json")]
    expected = [f"{item['stem']}.csv" for report in reports for item in report["items"]]
    expected += [claim["text"] for report in reports for claim in report["claims"]]
    assert len(expected) > 50 and [text for text in expected if text not in page] == []


def test_the_record_of_figures_tells_ours_from_the_users(released, tmp_path):
    figures = shutil.copytree(released / "figures", tmp_path / "figures")
    (figures / "mine.txt").write_text("mine")
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / "README.md").write_text("new")
    assert publish(tmp_path / "new", figures) == []
    left = {path.name for path in figures.rglob("*") if path.is_file()}
    assert left == {".generated.json", "README.md", "mine.txt"}
