"""What marks a workbook as ours: labelled cells at the foot of its first sheet."""

FORMAT_VERSION = 1
FORMAT_LABEL = "Workbook format"
SHEETS_LABEL = "Sheets that ciprop rewrites"
LABELS = (FORMAT_LABEL, SHEETS_LABEL)
DESIGN, SCENARIOS = "Design", "Scenarios"
NAME_PREFIX = "design_"
FORMAT_NAME = "ciprop_format"
