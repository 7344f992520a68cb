"""What marks a workbook as ours: labelled cells at the foot of the sheet with its inputs."""

# Each format has inputs that a reader of the one before would pass over in silence: 2 more settings, 3 a form,
# 4 the formulas for power, and 5 the power planner's table.
FORMAT_VERSION, FIRST_WITH_A_FORM = 5, 3
FORMAT_LABEL = "Workbook format"
SHEETS_LABEL = "Sheets that ciprop rewrites"
LABELS = (FORMAT_LABEL, SHEETS_LABEL)
# The last column of a report's Scenarios sheet, which is no input.
NUMBERS_LABEL = "Number in this report"
DESIGN, SCENARIOS = "Design", "Scenarios"
PLANNER, OVERVIEW = "Planner", "Overview"
HOMES = (DESIGN, SCENARIOS, PLANNER)
NAME_PREFIX, FORM_PREFIX = "design_", "plan_"
FORMAT_NAME, STATUS_NAME = "ciprop_format", "ciprop_status"
# A workbook of intervals has no inputs, and so no stamp. It is known by these sheets, or the first and its author.
INTERVAL_SHEETS = ("Intervals", "Forest Plot", "PlotData")
INTERVALS, CREATOR = INTERVAL_SHEETS[0], "ciprop"
