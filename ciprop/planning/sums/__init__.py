"""Exact sums over the tables that a study may give, without computing an interval for each."""
