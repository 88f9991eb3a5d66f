"""Tables, options and file names in words, the same in every format and on the page."""

import re

import numpy as np
import pandas as pd

from analysis.methods.frame.options import Value
from analysis.plotting.text import legal, short_p

TITLES = {
    "scores": "Product coordinates (scores)",
    "partial_scores": "Each assessor's coordinates (partial scores)",
    "row_vectors": "Unit vectors of the rows",
    "column_vectors": "Unit vectors of the columns",
    "cuts": "Homogeneity by number of clusters",
    "clusters": "Each assessor's segment",
    "liking_clusters": "Each consumer's segment of taste",
    "drivers": "Attributes against mean liking",
}
HEADINGS = {
    **{
        name: name.replace("_", " ")
        for name in ("zero_ratio", "sparsity_index", "row_sparsity", "mean_drop", "standard_error")
    },
    "homogeneity_percent": "homogeneity (%)",
    "residual_percent": "residual (%)",
    "p_fdr": "p (FDR)",
    "p_holm": "p (Holm)",
    "statistic": "F or Q",
    "error_df": "error df",
    "mam_statistic": "MAM F",
    "within_p": "p within people",
    "mam_p": "MAM p",
    "session_p": "session p",
    "misfit_percent": "misfit (%)",
    "rv": "RV",
    **{
        name + end: title + how
        for name, title in (("pc", "share right"), ("pd", "share who notice"), ("d_prime", "d′"))
        for end, how in (
            *(("", ""), ("_low", ", from (two-sided)"), ("_high", ", to (two-sided)")),
            *(("_at_least", ", at least (one-sided)"), ("_at_most", ", at most (one-sided)")),
        )
    },
    "d_prime_error": "d′, standard error",
    "limit_pd": "limit, as share who notice",
    "limit_d_prime": "limit, as d′",
    "rv_with_rest": "RV with the rest",
    **{
        f"{effect}_statistic": f"{effect} F"
        for effect in ("assessor", "interaction", "scaling", "disagreement")
    },
    **{
        f"{effect}_p": f"{effect} p"
        for effect in ("assessor", "interaction", "scaling", "disagreement")
    },
}


def table_title(name: str) -> str:
    return TITLES.get(name, name.replace("_", " ").capitalize().replace("Rv", "RV"))


def heading(column: object) -> str:
    """Panelmap's own column names as words. The analyst's stay as they are."""
    return HEADINGS.get(str(column)) or legal(column)


def is_p(column: object) -> bool:
    return bool(re.fullmatch(r"p|p_(fdr|holm)|[a-z_]+_p", str(column)))


def cell_text(value: object) -> str:
    if not isinstance(value, float | np.floating):
        return legal(value)
    if np.isnan(value):
        return ""
    return f"{value:.0f}" if abs(float(value)) >= 1e4 else f"{value:.4g}"


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """For print: each column with the decimals that give its largest number three digits."""

    def column(values: pd.Series) -> pd.Series:
        if not pd.api.types.is_float_dtype(values):
            return values.map(cell_text)
        top = float(values.abs().max())
        decimals = int(np.clip(2 - np.floor(np.log10(top)), 0, 6)) if top > 0 else 0
        spell = short_p if is_p(values.name) else f"{{:z,.{decimals}f}}".format
        return values.map(lambda value: "" if np.isnan(value) else spell(value))

    return table.apply(column)


def value_word(value: Value) -> str:
    if isinstance(value, tuple) or value == "":
        return ", ".join(value) or "none"
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()


def saved_name(title: str) -> str:
    """Of a study's downloads. An anonymised one has the title Study."""
    return "study" if title == "Study" else file_stem(title[:40])


def file_stem(text: str) -> str:
    """Text as part of a file name on any system."""
    return re.sub(r"[^\w-]+", "-", text).strip("-")[:80] or "panelmap"
