"""The README and the manual, tried as a reader would: each page from the top, in an empty folder.

Lines of `sh` blocks that start with `dockvrp ` are run, and so are `python` blocks. What needs a server or
another program belongs in a `console` block. A block such as `toml depot.toml` is saved under that name.
"""

import json
import re
import shlex
from dataclasses import is_dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
import responses
from markdown_it import MarkdownIt

import dockvrp
from dockvrp.adapters.options import Options
from tests.command import run

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
SECONDS = 0.5  # for each solve, whatever its example says


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def examples(page):
    """Each command and each piece of Python with its language, and each file with its name."""
    for block in tokens(page):
        if name := block.info.partition(" ")[2]:
            yield name, block.content
        elif block.info == "python":
            yield "python", "\n" * (block.map[0] + 1) + block.content  # keeps the page's line numbers
        elif block.info == "sh":
            lines = block.content.replace("\\\n", " ").splitlines()
            yield from (("sh", line) for line in lines if line.startswith("dockvrp "))


def links(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    return [url for child in inline if (url := child.attrGet("href") or child.attrGet("src"))]


def anchors(page):
    """The names that GitHub gives to the page's headings."""
    parsed = tokens(page)
    titles = (parsed[index + 1].content for index, token in enumerate(parsed) if token.type == "heading_open")
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def resolves(page, link):
    url = urlsplit(link)
    target = page.parent / unquote(url.path) if url.path else page
    return target.exists() and (not url.fragment or unquote(url.fragment) in anchors(target))


@pytest.fixture
def short_runs(monkeypatch):
    options_of = Options.of

    def capped(*, time_limit=None, **keywords):
        return options_of(time_limit=min(time_limit or SECONDS, SECONDS), **keywords)

    monkeypatch.setattr(Options, "of", capped)


def follow(page, steps):
    names = {}
    for kind, text in steps:
        if kind == "python":
            exec(compile(text, page, "exec"), names)
        elif kind == "sh":
            outcome = run(*shlex.split(text, comments=True)[1:])
            assert outcome.code == 0, f"{text}\n{outcome.err}{outcome.out}"
        else:
            Path(kind).write_text(text, "utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
@pytest.mark.usefixtures("short_runs")
@responses.activate
def test_the_examples_work_offline(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(page, examples(page))
    assert len(responses.calls) == 0


def stops(route):
    return [step["description"] for step in route["steps"] if step["type"] == "job"]


def begins(plan):
    jobs = (step for route in plan["routes"] for step in route["steps"] if step["type"] == "job")
    return sorted(step["arrival"] + step["waiting_time"] for step in jobs)


RECIPES = {  # what each promises of its plan
    "backhauls": lambda plan: list(map(stops, plan["routes"])) == [["Near store", "Far store", "Supplier"]],
    "even": lambda plan: [len(stops(route)) for route in plan["routes"]] == [2, 2],
    "fixed": lambda plan: (
        list(map(stops, plan["routes"])) == [["Hospital", "School"], ["Market"]]
        and plan["routes"][0]["steps"][0]["arrival"] == 6.5 * 3600
    ),
    "bay": lambda plan: begins(plan)[1] - begins(plan)[0] == 45 * 60,
    "carrier": lambda plan: (
        [(each["description"], each.get("outsourcing_cost")) for each in plan["unassigned"]]
        == [("Island", 12000)]
    ),
}


@pytest.mark.parametrize("name", RECIPES)
@pytest.mark.usefixtures("short_runs")
def test_a_recipe_keeps_its_promise_through_the_line_that_it_marks(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "recipes.md"
    steps = [(kind, text) for kind, text in examples(page) if f"{name}." in (text if kind == "sh" else kind)]
    for marked, kept in (r"\g<0>", True), ("", False):
        follow(page, [(kind, re.sub(r".*# the rule", marked, text)) for kind, text in steps])
        assert RECIPES[name](json.loads(Path(f"{name}.json").read_text())) == kept


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_to_a_file_and_a_heading(page):
    assert [link for link in links(page) if not urlsplit(link).scheme and not resolves(page, link)] == []


def test_the_reference_has_a_row_for_each_public_name_and_shows_only_fields_that_exist():
    reference = (ROOT / "docs" / "api.md").read_text("utf-8").split("### Reference")[1]
    rows = [line.split(" | ") for line in reference.splitlines() if line.startswith("| `")]
    assert sorted(name for head, _ in rows for name in re.findall(r"`(\w+)", head)) == sorted(dockvrp.__all__)
    for head, fields in rows:
        if (
            is_dataclass(kind := getattr(dockvrp, re.match(r"\| `(\w+)", head)[1]))
            and kind is not dockvrp.PaperSettings
        ):
            listed = re.findall(r"`([a-z_]+)`", re.sub(r"\(.*?\)", "", fields.split(". ")[0]))
            assert listed and set(listed) <= set(dir(kind)), head
