"""The forest plot: its sheet, the chart on it, and their scale."""
