"""Made-up consumer tests with a planted truth, as files."""

from functools import cache

import numpy as np
import pandas as pd

from tests.support import panel_of

PRODUCTS = ["Current", "Sweeter", "Cheaper", "Twin"]
LIKED = np.array([6, 7.2, 4.6, 6])
ROLES = {"Ideal sweet": "ideal", "Preference": "rank", "Product": "product"}
LIKES = ["Nice colour", "So sweet, and crunchy!", "the size", "Nice colour"]
DISLIKES = ["nothing", "A bit too sweet", "It was not sweet enough", ""]


def consumer_rows(people=80, seed=0, products=PRODUCTS):
    """Sweeter is liked most, above all by women; Cheaper is not sweet enough; Twin is Current."""
    random, rows = np.random.default_rng(seed), []
    for person in range(people):
        woman, age, level = person % 2 == 0, 18 + person * 7 % 50, random.normal(0, 0.6)
        order = np.roll(np.arange(4), person // 2) + 1
        liking = LIKED + level + random.normal(0, 1, 4) + [0, 1.6 * woman - 0.8, 0, 0]
        sweet = (np.array([3, 3.3, 2, 3]) + random.normal(0, 0.6, 4)).round().clip(1, 5)
        liking -= 1.2 * (np.abs(sweet - 3) - 0.45)
        for at, product in enumerate(products):
            said = at if random.random() < 0.6 else random.integers(4)
            rows.append(
                {
                    "Consumer": f"C{person:03}",
                    "Product": product,
                    "Gender": "F" if woman else "M",
                    "Age": age,
                    "Site": "Lyon",
                    "Serving order": order[at],
                    "Overall liking": int(np.clip(round(liking[at]), 1, 9)),
                    "Purchase intent": int(np.clip(round(liking[at] / 2), 1, 5)),
                    "JAR sweetness": int(sweet[at]),
                    "JAR salt": int(np.clip(round(random.normal(3, 0.5)), 1, 5)),
                    "Sweet": int(np.clip(round(2 * sweet[at] + random.normal()), 0, 10)),
                    "Crisp": int(np.clip(round(3 + at + random.normal()), 0, 10)),
                    "Likes": LIKES[said],
                    "Dislikes": DISLIKES[said],
                }
            )
    return pd.DataFrame(rows)


def everything(people=40, **labels):
    """Also with a ranking, two design factors and an ideal, to be read with ROLES."""
    rows = consumer_rows(people, **labels)
    ranks = rows.groupby("Consumer")["Overall liking"].rank(method="first", ascending=False)
    design = {"Sugar": np.resize(["a", "b"], len(rows)), "Pack": np.resize(list("xxyy"), len(rows))}
    return rows.assign(Preference=ranks, **design, **{"Ideal sweet": 5 + rows["Age"] % 3})


def read_rows(rows, **flags):
    comments = {name: "comment" for name in ("Likes", "Dislikes") if name in rows}
    return panel_of(rows.to_csv(index=False), roles=comments | flags.pop("roles", {}), **flags)


@cache
def consumer_test():
    return read_rows(consumer_rows())


def long_scores(scores, name="Liking", **facts):
    """People x products, with NaN for what was not served; `facts` are by person."""
    table = pd.DataFrame(scores).rename(index="C{}".format, columns="P{}".format)
    rows = table.rename_axis(index="Consumer", columns="Product").stack().dropna()
    rows = rows.rename(name).reset_index()
    return rows.assign(
        **{
            k: rows["Consumer"].map(dict(zip(table.index, v, strict=True)))
            for k, v in facts.items()
        }
    )
