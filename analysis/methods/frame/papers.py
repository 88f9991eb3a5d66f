"""The papers that define the methods, and how a report gives each method its credit."""

from typing import NamedTuple


class Citation(NamedTuple):
    short: str = ""
    reference: str = ""
    with_sparsity: bool = False  # whether that paper has the sparse version too
    sparse_paper: "Citation | None" = None  # if not, the one that has, when that is not YU

    def as_described(self) -> "Citation":
        """For a method that is older than this paper."""
        return self._replace(short=f"as described by {self.short}")


ABDI = Citation(
    "Abdi et al., 2012",
    "Abdi, Williams, Valentin and Bennani-Dosse (2012). STATIS and DISTATIS: optimum multitable "
    "principal component analysis and three way metric multidimensional scaling. WIREs "
    "Computational Statistics 4, 124–167. doi:10.1002/wics.198",
)
LLOBELL = Citation(
    "Llobell and Qannari, 2020",
    "Llobell and Qannari (2020). CLUSTATIS: cluster analysis of blocks of variables. Electronic "
    "Journal of Applied Statistical Analysis 13, 436. doi:10.1285/i20705948v13n2p436",
)
VILLA = Citation(
    "Villa-Vialaneix et al., 2016",
    "Villa-Vialaneix, Sautron, Chavent and Viguerie (2016). Multiway-SIR for longitudinal "
    "multi-table data integration. COMPSTAT.",
)
YU = Citation(
    "Yu et al., 2022",
    "Yu, Gómez-Corona, Abdi and Guillemot (2022). Sparse multiple factor analysis, sparse STATIS, "
    "and sparse DiSTATIS with applications to sensory evaluation. Journal of Chemometrics, e3443. "
    "doi:10.1002/cem.3443",
    with_sparsity=True,
)
YU_CATEGORIES = Citation(
    "Yu et al., 2025",
    "Yu, Le Borgne, Krishnan, Gloaguen, Yang, Rabin, Abdi and Guillemot (2025). Sparse factor "
    "analysis for categorical data with the group-sparse generalized singular value "
    "decomposition. doi:10.1016/j.csda.2025.108179",
    with_sparsity=True,
)
ESCOFIER = Citation(
    "Escofier and Pagès, 1994",
    "Escofier and Pagès (1994). Multiple factor analysis (AFMULT package). Computational "
    "Statistics & Data Analysis 18, 121–140.",
)
LLOBELL_CATA = Citation(
    "Llobell et al., 2019",
    "Llobell, Cariou, Vigneau, Labenne and Qannari (2019). A new approach for the analysis of "
    "data and the clustering of subjects in a CATA experiment. Food Quality and Preference.",
)
BENZECRI = Citation(
    "Benzécri, 1973",
    "Benzécri et al. (1973). L'Analyse des Données, vol. 2. Dunod, Paris.",
    sparse_paper=YU_CATEGORIES,
)
