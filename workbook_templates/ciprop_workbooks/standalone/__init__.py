"""Planners in plain formulas, generated from the solver's own functions."""
