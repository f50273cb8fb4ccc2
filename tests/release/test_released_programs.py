"""The released notebooks and the released manual's examples, unchanged, on today's library."""

import json
import subprocess
import sys

import pytest
from thermo_core.study.notebook import default_parameters

NUMBERS = [f"{number:02}" for number in range(1, 13)]
PAGES = ["README", "adding-a-model", "audit", "batch", "data-formats", "explorer", "extended", "models"]
PAGES += ["molecules", "reference", "solvers", "tutorial"]


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("number", NUMBERS)
def test_notebook_runs_and_writes_what_it_did(number, released, tmp_path, monkeypatch):
    """With its default parameters, for only then does a notebook assert its results."""
    [path] = released.glob(f"notebooks/{number}_*.ipynb")
    monkeypatch.delenv("MPLBACKEND")
    command = [sys.executable, "-m", "papermill", path, "out.ipynb"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-3000:]

    then, now, record = released / "figures", tmp_path / "output", f"{path.stem}.json"
    assert read_json(then / "results" / record).keys() <= read_json(now / "results" / record).keys()
    for item in read_json(then / "reports" / record)["items"]:
        assert [file.name for file in then.glob(f"{item['stem']}.*") if not (now / file.name).exists()] == []
    claims = [
        {claim["text"] for claim in read_json(folder / "reports" / record)["claims"]}
        for folder in (then, now)
    ]
    assert claims[0] <= claims[1]


@pytest.mark.parametrize("number", NUMBERS)
def test_notebook_keeps_its_file_name_and_parameters(number, released, checkout):
    [path] = released.glob(f"notebooks/{number}_*.ipynb")
    assert default_parameters(path).keys() <= default_parameters(checkout / "notebooks" / path.name).keys()


@pytest.mark.parametrize("name", PAGES)
def test_examples_of_the_manual_run(name, released, run_examples):
    run_examples(released / ("README.md" if name == "README" else f"docs/{name}.md"), released, shell=True)


def test_no_notebook_or_example_is_left_out(released):
    assert sorted(path.name[:2] for path in released.glob("notebooks/*.ipynb")) == NUMBERS
    pages = [released / "README.md", *released.glob("docs/*.md")]
    texts = {page.stem: page.read_text(encoding="utf-8") for page in pages}
    assert {name for name, text in texts.items() if "```python" in text or "```bash" in text} == set(PAGES)
