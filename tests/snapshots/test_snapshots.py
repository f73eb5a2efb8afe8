"""The text, the JSON and the report's wording, for every question on every kind of network.

`make snapshots` writes the files beside this one again, so that a change shows as a diff.
"""

import json
from html.parser import HTMLParser
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent

NETWORKS = {
    "tree": "tree.csv --nodes places.csv",
    "roads": "roads.csv --nodes places.csv",
    "one-way": "one_way.csv --nodes places.csv --directed",
    "served-edges": "roads.csv --serve-edges",
    "costs": "costs.csv --nodes places.csv --costs",
    "points": "places.csv --straight-line",
}
QUESTIONS = {
    "backup": "backup --failure 10%",
    "backup-apart": "backup --failure 40% --apart 1500",
    "backup-best": "backup --failure 10% --best 2",
    "center": "center -p 2 --existing Fern",
    "center-survive": "center -p 3 --survive 1",
    "cover": "cover --within 1200",
    "cover-share": "cover --within 1200 --share 70% --failure 10%",
    "evaluate": "evaluate --site Ash --site Cedar --site Elm --failure 20% --within 1200",
    "evaluate-average": "evaluate --site Ash --site Fern --failure 20% --by average",
    "max-cover": "max-cover -p 2 --within 1000 --failure 10%",
    "median": "median -p 2 --failure 10% --existing Fern",
    "median-range": "median -p 1-3",
    "tradeoff": "tradeoff",
}


class Wording(HTMLParser):
    """Collects what a reader of the report sees: a line for each paragraph or row."""

    def __init__(self, page):
        super().__init__()
        self.text, self.hidden, self.data = "", None, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        if tag in ("script", "style", "time", "title"):
            self.hidden = dict(attributes).get("id", tag)
        elif tag in ("td", "th", "dd", "label"):
            self.text += " | "
        elif tag not in ("strong", "span", "output", "input"):
            self.text += "\n"

    def handle_endtag(self, tag):
        self.hidden = None

    def handle_data(self, data):
        if self.hidden == "data":
            self.data = json.loads(data)
        elif self.hidden is None:
            self.text += data.replace("\n", " ")

    def lines(self):
        """The page's script fills the table of places from its data, so those rows come last."""
        lines = [" ".join(line.split()).strip("|. ") for line in self.text.splitlines()]
        places = self.data["placements"][0]["views"][0]["worst"]
        return [*filter(None, lines), *(f"(script) {' | '.join(row)}" for row in places[:2])]


def short_json(text):
    """Return one line for each key of a document, with numbers to six digits."""
    document = json.loads(text, parse_float=lambda number: float(f"{float(number):.6g}"))
    if isinstance(document, list):
        return [f"(a list of {len(document)}; the last)", *short_json(json.dumps(document[-1]))]
    return [f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in document.items()]


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("network", NETWORKS)
def test_output_is_as_pinned(network, question, cli, monkeypatch, tmp_path, request):
    monkeypatch.chdir(FOLDER / "inputs")
    monkeypatch.setattr("netcenter.draw._report.chart_image", lambda chart: "")
    monkeypatch.setattr("plotly.offline.get_plotlyjs", lambda: "")
    monkeypatch.setattr("netcenter._ask.evaluate._QUICK_SECONDS", 100)
    monkeypatch.setattr("netcenter._base.progress.PATIENCE", 100)
    command = f"{QUESTIONS[question]} {NETWORKS[network]}"
    if network == "served-edges":
        if question in ("backup", "center", "tradeoff"):
            command += " --at-vertices"
        if question == "evaluate":
            command = command.replace(" --within 1200", "")
    report = tmp_path / "report.html"
    outputs = [] if question == "tradeoff" else ["--report", report]

    code, output, error = cli(*command.split(), *outputs)
    said = [line for line in error.splitlines() if "Compiling" not in line]
    lines = [f"$ netcenter {command}", *said, *output.splitlines()]
    if code == 0:
        lines += ["", "== JSON", *short_json(cli(*command.split(), "--json")[1])]
    else:
        lines.append(f"(exit code {code})")
    if report.exists():
        lines += ["", "== Report", *Wording(report.read_text("utf-8")).lines()]

    pinned = FOLDER / network / f"{question}.txt"
    if request.config.getoption("--renew-snapshots"):
        pinned.parent.mkdir(exist_ok=True)
        pinned.write_text("\n".join(lines) + "\n", "utf-8")
    assert lines == pinned.read_text("utf-8").splitlines()
