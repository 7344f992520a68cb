"""What marks a workbook as ours: labelled cells at the foot of the sheet with its inputs."""

# Format 2 has settings that a reader of format 1 would pass over in silence.
FORMAT_VERSION = 2
FORMAT_LABEL = "Workbook format"
SHEETS_LABEL = "Sheets that ciprop rewrites"
LABELS = (FORMAT_LABEL, SHEETS_LABEL)
DESIGN, SCENARIOS = "Design", "Scenarios"
PLANNER, OVERVIEW = "Planner", "Overview"
HOMES = (DESIGN, SCENARIOS, PLANNER)
NAME_PREFIX = "design_"
PLANNER_PREFIXES = ("input_", "result_", "statement_", "protocol_")
FORMAT_NAME = "ciprop_format"
