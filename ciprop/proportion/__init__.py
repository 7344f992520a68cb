"""One proportion: a prevalence, a sensitivity or a single-arm trial. It is a sibling of the design with two groups."""
