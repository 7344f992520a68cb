"""Many stratified tables at once, beside statsmodels in a loop."""

import numpy as np
from statsmodels.stats.contingency_tables import StratifiedTable

import ciprop

from .ratios import Ratio, agree, each, timed

_TABLES, _STRATA = 10_000, 5


def stratified_tables() -> Ratio:
    random = np.random.default_rng(0)
    n1, n2 = random.integers(20, 200, (2, _TABLES, _STRATA))
    x1, x2 = random.binomial(n1, 0.3), random.binomial(n2, 0.2)
    # statsmodels takes each table as 2 x 2 x strata. Arranging them is not timed.
    tables = np.moveaxis(np.array([[x1, n1 - x1], [x2, n2 - x2]], dtype=float), 2, 0)
    ours, (found, *_) = each(
        lambda level: ciprop.confint_stratified("or", x1, n1, x2, n2, "mh", level), (0.95, 0.9, 0.99, 0.8, 0.975)
    )
    peer, wanted = timed(lambda: [StratifiedTable(table).oddsratio_pooled_confint(0.05) for table in tables])
    agree(np.transpose([found.lower, found.upper]), wanted, 1e-9)
    return Ratio("10,000 tables of 5 strata, `or` `mh`", ours, peer, 100)
