"""The kit that every form is built from: its yellow cells, their checks, its sentences and its sheets."""
