"""Random panels, written in every layout and format, read back as themselves."""

import numpy as np
import pytest

from tests.analysis.reading.layouts import CASES, LAYOUTS, TEXT, WORKBOOKS, random_study, untidy
from tests.analysis.reading.surprises import surprise, verdict
from tests.support import panel_of


def round_trip(layout, kind, seed):
    random = np.random.default_rng([seed, CASES.index((layout, kind))])
    write, _, replicates = LAYOUTS[layout]
    study = random_study(kind, random, replicates)
    written = write(study)
    sheets = written if isinstance(written, dict) else {"Data": written}
    sheets = {name: untidy(rows, random) for name, rows in sheets.items()}
    save = [*TEXT, *WORKBOOKS][seed % (len(TEXT) + len(WORKBOOKS))]
    files = (
        {f"{n}.csv": save(rows) for n, rows in sheets.items()} if save in TEXT else save(**sheets)
    )
    panel = panel_of(files)
    assert (panel.kind, list(panel.assessors)) == (kind, study.assessors)
    assert (list(panel.products), list(panel.attributes)) == (study.products, study.attributes)
    expected = np.array(study.scores).transpose(1, 2, 0, 3).reshape(-1, len(study.attributes))
    assert panel.long_table().to_numpy().tolist() == expected.tolist()


@pytest.mark.slow
@pytest.mark.parametrize(("layout", "kind"), CASES)
def test_a_panel_reads_back_from_every_format(layout, kind):
    for seed in range(len(TEXT) + len(WORKBOOKS)):
        round_trip(layout, kind, seed)


@pytest.mark.slow
def test_untidy_files_are_mostly_right_and_never_sure_and_wrong():
    verdicts = [verdict(surprise(seed)) for seed in range(150)]
    assert "sure and wrong" not in verdicts
    assert verdicts.count("right") >= 0.75 * len(verdicts)
    assert verdicts.count("right") + verdicts.count("one click") >= 0.9 * len(verdicts)
