import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


def test_the_example_runs_and_shows_a_bar_and_a_figure():
    notebook = nbformat.read(ROOT / "examples" / "first-study.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()

    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("application/vnd.jupyter.widget-view+json" in data for data in shown)
    assert sum("data:image/png" in data.get("text/html", "") for data in shown) == 2


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_code_runs_on_small_lattices(page):
    code = "".join(re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL))
    names = {}
    exec(re.sub(r'"size": \d+', '"size": 6', code), names)

    assert names["result"].points.predator_mean.notna().all()
