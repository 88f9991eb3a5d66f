"""Rankings of all the products or of a few: places, best and worst, or the preferred of two."""

from analysis.panel.kinds.kind import Kind

RANKING = Kind(
    "ranking", "Ranking", "ranking", asks="rank", map_for_liking="", trials=True, estimated=False
)
