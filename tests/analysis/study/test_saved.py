import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analysis import PanelError, analyze, read
from analysis.export.tables import result_json
from analysis.panel.kinds import KINDS
from analysis.reading.formats.sheet import Source
from analysis.reading.origin import origin_of
from analysis.report.content import report
from analysis.report.outline import picks
from analysis.study.model import Study
from analysis.study.saved import INDEX, PANEL, checked, dumped, loaded, opened, zipped
from cli import main
from tests.analysis.export.reading_back import parts
from tests.support import EXAMPLES, made_up

# Each file was saved in the format that it names, from simulated data. Never write one again.
FIRST = Path(__file__).parent / "saved" / "version_1.panelmap"
FIRST_ANONYMISED = FIRST.with_stem("version_1_anonymised")


def again(content):
    return loaded([Source("study.panelmap", content)])


@pytest.mark.usefixtures("few_draws")
@pytest.mark.parametrize(("file", "left_out"), [(FIRST, "C007"), (FIRST_ANONYMISED, "A07")])
def test_version_1_opens_whole(file, left_out, capsys):
    study = checked(opened(origin_of(file)))
    drawn = {own.key: own for own in report(study, ".pdf").exhibits}
    assert (drawn["map"].title, drawn["map"].millimetres) == ("Our juices", 175)
    assert "Sweet one" in drawn["map"].chart.table.index
    assert (drawn["p1"].view, drawn["p1"].study.method.name) == ("partial_map", "statis")
    assert ("rv" in drawn, "spider" in drawn) == (True, False)
    assert (study.settings.edits.flipped, study.settings.edits.font, study.title) == (
        (2,),
        1.2,
        "Juices",
    )
    assert main(["analyze", str(file), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    panel = study.panel.without(assessors=[left_out])
    assert printed == json.loads(result_json(analyze(panel, "mfa", sparsity=0.4, scale=False)))
    assert (printed["data"]["assessors"], printed["data"]["attributes"]) == (11, 7)


@pytest.mark.parametrize("chosen", [{}, {"shown": {"pairs": False}}, {"order": ["rv", "map"]}])
def test_version_1_keeps_the_ticks_and_ellipses_that_were_its_defaults(chosen):
    pins = {"a": {"view": "map", "ellipses": None}, "b": {"view": "map", "ellipses": "none"}}
    study = again(edited(INDEX, lambda index: index["settings"].update(report=chosen, pins=pins)))
    shown = {pick.key: pick.shown for pick in picks(study)}
    assert (shown["performance"], shown["pairs"]) == (bool(chosen), "order" in chosen)
    assert [own.display().ellipses for _, own in study.settings.pins.values()] == ["total", "none"]
    assert again(dumped(study)).settings == study.settings


def original(file):
    return pd.read_csv(io.BytesIO(dict(parts(file.read_bytes()))["data/0"]))


def test_version_1_keeps_the_scales_that_it_took_for_just_about_right():
    table = original(file := FIRST.with_stem("version_1_jar"))
    liking, penalties = table["Overall liking"], analyze(read(file)).tables["penalties"]
    for name, low, right in (
        ("Sweet JAR", table["Sweet JAR"] < 3, table["Sweet JAR"] == 3),
        ("Sour", table["Sour"] == "Not sour enough", table["Sour"] == "Just about right"),
    ):
        found = penalties.loc[(name, "too little"), ["percent", "mean_drop"]]
        wanted = [100 * low.mean(), liking[right].mean() - liking[low].mean()]
        np.testing.assert_allclose(found, wanted)


def test_version_2_opens_with_its_questions_and_its_reading():
    table = original(file := FIRST.with_stem("version_2")).query("Product != 'Simulated D'")
    study = checked(opened(origin_of(file)))
    assert (study.panel.kind, study.panel.size) == (
        "cata",
        "30 assessors × 3 products, 4 attributes",
    )
    scales = {own.name: (own.type, own.low, own.high) for own in study.whole.questions}
    assert (scales["Sour"], scales["Purchase intent"]) == (("jar", 1, 3), ("rating", 1, 5))
    turned = study.whole.extras.servings["Purchase intent"]
    np.testing.assert_array_equal(turned, 6 - table["Purchase intent"])
    np.testing.assert_array_equal(study.origin.read().scores, study.whole.scores)


def test_version_1_holds_its_files_and_no_pickle():
    saved = opened(origin_of(FIRST))
    np.testing.assert_array_equal(saved.origin.read().scores, saved.panel.scores)
    assert [name for name, _ in parts(FIRST.read_bytes())] == [INDEX, PANEL, "data/0"]
    assert [name for name, _ in parts(FIRST_ANONYMISED.read_bytes())] == [INDEX, PANEL]


@pytest.mark.parametrize(
    "source", [*sorted(KINDS), *sorted(path.name for path in EXAMPLES.iterdir())]
)
def test_a_panel_comes_back_as_it_was(source):
    panel = made_up(source) if source in KINDS else read(EXAMPLES / source)
    back = again(dumped(Study(panel))).panel
    assert result_json(analyze(back)) == result_json(analyze(panel))
    for name in ("products", "assessors", "servings", "liking"):
        if (table := getattr(panel.extras, name)) is not None:
            own = getattr(back.extras, name)
            pd.testing.assert_frame_equal(
                own,
                table,
                check_dtype=False,
                check_names=False,
                check_index_type=False,
                check_column_type=False,
            )


def edited(name, change):
    files = dict(parts(FIRST.read_bytes()))
    change(record := json.loads(files[name]))
    return zipped(files | {name: json.dumps(record).encode()})


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"product,sweet\nA,1\nB,2",
        FIRST.read_bytes()[:900],
        zipped({INDEX: b"{"}),
        edited(INDEX, lambda index: index.pop("settings")),
        edited(INDEX, lambda index: index["settings"].update(style=[1])),
        edited(INDEX, lambda index: index["settings"].update(pins={"a": 3})),
        edited(PANEL, lambda panel: panel["products"].pop()),
        edited(PANEL, lambda panel: panel["scores"][0][0].pop()),
        edited(PANEL, lambda panel: panel.update(edges=panel["edges"][::-1])),
    ],
    ids=range(10),
)
def test_a_damaged_file_says_so(content):
    with pytest.raises(PanelError, match="saved study is damaged"):
        checked(again(content))


def test_a_changed_byte_is_refused_or_harmless():
    whole, random = FIRST.read_bytes(), np.random.default_rng(0)
    for at in random.integers(len(whole), size=60):
        try:
            saved = again(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
        except PanelError:
            continue
        assert dumped(saved) == dumped(again(whole))


def test_a_newer_file_says_so():
    with pytest.raises(PanelError, match=r"newer Panelmap \(format 3.*Update"):
        again(edited(INDEX, lambda index: index.update(format=3)))


def test_flags_overrule_the_saved_analysis_but_not_its_reading(capsys):
    assert main(["analyze", str(FIRST), "--set", "sparsity=0", "--json"]) == 0
    options = json.loads(capsys.readouterr().out)["options"]
    assert (options["sparsity"], options["scale"]) == (0, False)
    assert main(["analyze", str(FIRST), "--kind", "sorting"]) == 2
    assert "keeps how it was read" in capsys.readouterr().err
