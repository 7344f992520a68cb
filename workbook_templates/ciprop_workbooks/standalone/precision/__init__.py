"""The planners for an interval's precision: a form and a table of scenarios, in a file for each measure."""
