"""The folders, the lock files, and the files that are generated."""

import ast
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from analysis import analyze, read
from data import simulate
from docs import generate
from tests.support import EXAMPLES, ROOT, as_csv, panel_of, pins, random_tables

FOLDERS = sorted(
    {p.parent for top in ("analysis", "components") for p in (ROOT / top).rglob("*.py")}
)


def test_no_folder_is_crowded():
    sizes = {folder: len(list(folder.glob("*.py"))) for folder in FOLDERS}
    assert max(sizes.values()) <= 20
    assert sizes[ROOT / "analysis"] <= 5


def test_every_package_says_what_it_may_import():
    said = {
        f: ast.get_docstring(ast.parse((f / "__init__.py").read_text("utf-8"))) for f in FOLDERS
    }
    assert [folder for folder, text in said.items() if "import" not in text.lower()] == []


def test_the_tests_mirror_the_source():
    own = {p.parent.relative_to(ROOT / "tests") for p in (ROOT / "tests").glob("*/**/test_*.py")}
    assert {ROOT / folder for folder in own} <= set(FOLDERS)


@pytest.mark.parametrize(
    ("lock", "extras"), [("requirements.txt", []), ("requirements-dev.txt", ["dev"])]
)
def test_the_lock_is_exactly_what_pyproject_needs(lock, extras):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = project["dependencies"] + [
        d for e in extras for d in project["optional-dependencies"][e]
    ]
    pinned, reached, queue = pins(lock), set(), [(Requirement(line), {""}) for line in lines]
    while queue:
        need, parent_extras = queue.pop()
        if need.marker and not any(need.marker.evaluate({"extra": e}) for e in parent_extras):
            continue
        name = canonicalize_name(need.name)
        assert pinned[name] in need.specifier, need
        if (name, frozenset(need.extras)) not in reached:
            reached.add((name, frozenset(need.extras)))
            queue += [(Requirement(r), {"", *need.extras}) for r in metadata.requires(name) or []]
    assert {name for name, _ in reached} == pinned.keys()
    assert pins("requirements.txt").items() <= pinned.items()


def test_the_examples_are_what_the_script_makes():
    assert {p.name: p.read_text("utf-8") for p in EXAMPLES.iterdir()} == simulate.examples()


def test_the_method_reference_is_current():
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == generate.reference()


def test_the_example_profile_has_one_poor_assessor():
    weights = analyze(read(EXAMPLES / "simulated_profile.csv")).tables["weights"]["weight"]
    assert weights.idxmin() == "A12"


@pytest.mark.parametrize(("name", "rows"), simulate.templates().items())
def test_a_filled_template_reads_as_its_kind(name, rows):
    assert (ROOT / "data" / "templates" / f"{name}.xlsx").is_file()
    scores = iter(random_tables(0).ravel())

    def cell(row, column):
        if name == "distances":
            return abs(ord(row[0][-1]) - ord(rows[0][column][-1]))
        if name == "triangle_test":
            return "yes" if row[0][-1] == "2" else "no"
        if name == "consumer_test":
            return int(10 * next(scores)) % (9 if column == 2 else 5) + 1
        return f"G{int(next(scores)) % 2}" if name == "sorting" else next(scores)

    filled = [[*row, *(cell(row, c) for c in range(len(row), len(rows[0])))] for row in rows]
    counts = panel_of(as_csv(filled)).counts
    kinds = {"free_choice": "profile", "consumer_test": "liking", "triangle_test": "discrimination"}
    products = 1 if name == "triangle_test" else 4
    assert (counts.kind, counts.assessors, counts.products) == (kinds.get(name, name), 3, products)
