"""From comments to terms, and each product's typical ones."""

import numpy as np
import pytest
from scipy import stats

from analysis import PanelError, analyze
from analysis.core.statistics import mentions
from analysis.core.statistics.comparisons import cochran
from analysis.methods.questions.terms import Reader, languages_of, tokens
from tests.consumer_tests import consumer_rows, consumer_test, read_rows

SAID = {
    "english": {
        "It wasn't very sweet, but it is JUICY.": "not sweet|juicy",
        "A little too sour and not too soft": "too sour|not too soft",
        "Didn’t taste fresh; no flavour or crunch": "not fresh|no flavour|no crunch",
        "I did not like the seeds": "seeds",
        "Needs more crunch. A little bitter": "needs more crunch|bitter",
        "Very little aroma": "little aroma",
        "I don't think it is sweet, and it lacks bite": "not sweet|lacks bite",
        "It could be juicier and needs more salt": "could be juicier|needs more salt",
        "Nothing it was great": "great",
        "too many seeds, and it has no taste": "too many seeds|no taste",
    },
    "french": {
        "Ce n'est pas très sucré, mais l'acidité est agréable": "pas sucré|acidité|agréable",
        "Un peu trop amer et il manque de goût": "trop amer|manque goût",
        "Il est ni sucré ni acide": "pas sucré|pas acide",
        "Elle est un peu molle et peu fruitée": "molle|peu fruitée",
    },
    "spanish": {
        "No es muy dulce, pero está fresco": "no dulce|fresco",
        "Es demasiado ácido y sin sabor": "demasiado ácido|sin sabor",
        "Un poco amargo y poco jugoso": "amargo|poco jugoso",
    },
    "german": {
        "Es ist nicht sehr süß, aber frisch": "nicht süß|frisch",
        "Das schmeckt mir nicht": "schmeckt nicht",
        "Viel zu sauer und kein Aroma": "zu sauer|kein aroma",
        "Ein wenig bitter und zu wenig fruchtig": "bitter|wenig fruchtig",
    },
}


@pytest.mark.parametrize("language", SAID)
def test_a_negation_or_too_stays_with_its_word(language):
    assert languages_of(map(tokens, SAID[language])) == [language]
    for comment, expected in SAID[language].items():
        reader = Reader([language])
        assert set(map(reader.spelling, reader.terms(tokens(comment)))) == set(expected.split("|"))


@pytest.mark.parametrize(
    ("language", "forms"),
    [
        ("english", "Sweet sweetness"),
        ("english", "Not juicy; could be juicier; lacks juiciness"),
        ("german", "nicht süß, könnte süßer sein"),
        ("french", "sucré sucrée sucres"),
        ("spanish", "ácido acida ácidas"),
        ("german", "süß süße suess"),
    ],
)
def test_forms_of_a_word_are_one_term(language, forms):
    assert len(Reader([language]).terms(tokens(forms))) == 1


def counted(panel=None, **options):
    return analyze(panel or consumer_test(), "comments", **options).tables


def test_likes_are_apart_from_dislikes_and_the_planted_words_are_typical():
    found, rows = counted(), consumer_rows()
    typical = found["typical_terms"].query("p_fdr <= 0.05").index
    assert {("Likes", "sweet", "Sweeter"), ("Dislikes", "too sweet", "Sweeter")} <= set(typical)
    assert [own for own in typical if own[1] == "not sweet"] == [
        ("Dislikes", "not sweet", "Cheaper")
    ]
    by_hand = rows["Dislikes"].str.contains("not sweet").groupby(rows["Product"], sort=False).sum()
    assert found["typical_terms"]["people"]["Dislikes", "not sweet"].tolist() == by_hand.tolist()
    assert found["term_lifts"]["lift"]["Dislikes", "not sweet"] < 0
    assert (
        found["comments"].loc["Dislikes"].query("terms == 'too sweet'")["comment"].iloc[0]
        == "A bit too sweet"
    )


def test_a_term_counts_once_a_person_and_product_and_rare_ones_go():
    rows = consumer_rows(20).assign(Likes="sweet, sweet and sweetness")
    rows.loc[:3, "Likes"] = "unusual"
    people = counted(read_rows(rows))["typical_terms"]["people"]["Likes"]
    assert people.unstack().to_dict("index") == {"sweet": dict.fromkeys(rows["Product"], 19)}


def test_terms_can_be_merged_and_hidden():
    rows = consumer_rows(30)
    rows["Dislikes"] = np.resize(
        ["too tart", "too sour", "sour, tart", "mushy", "bland"], len(rows)
    )
    found = counted(read_rows(rows), merge="sour, tart", hide="Bland")["term_tests"]["mentions"]
    assert found["Dislikes"].to_dict() == {"too sour": 48, "sour": 24, "mushy": 24}


def test_the_tests_of_terms_are_cochrans_q_or_chi_squared():
    random = np.random.default_rng(0)
    uses = np.where(random.random((40, 5)) < 0.2, np.nan, random.random((3, 40, 5)) < 0.3)
    np.testing.assert_allclose(mentions.term_tests(uses)[0], [cochran(own)[0] for own in uses])
    uses = np.where(
        np.arange(200)[:, None] % 4 == np.arange(4), random.random((1, 200, 4)) < 0.3, np.nan
    )
    counts = np.nansum(uses[0], axis=0)
    theirs = stats.chi2_contingency([counts, 50 - counts])
    assert np.ravel(mentions.term_tests(uses)) == pytest.approx([theirs.statistic, theirs.pvalue])


def test_a_rare_word_has_the_exact_chance_of_falling_on_one_product():
    uses = np.zeros((1, 50, 6))
    uses[0, :5, 0] = uses[0, 5] = 1  # the sixth person says it of everything
    assert mentions.excesses(uses)[1][0] == pytest.approx([6.0**-5, 1, 1, 1, 1, 1])


def test_comments_may_be_all_that_was_asked():
    rows = consumer_rows().filter(["Consumer", "Product", "Dislikes"])
    rows["Dislikes"] += [f", says number {n}" for n in range(len(rows))]
    found = analyze(read_rows(rows))
    assert found.method == "comments"
    assert found.tables["typical_terms"]["p_fdr"]["Dislikes", "not sweet", "Cheaper"] < 0.001


def test_a_study_without_comments_is_told_so():
    with pytest.raises(PanelError, match="This needs comments"):
        counted(read_rows(consumer_rows(8).drop(columns=["Likes", "Dislikes"])))
