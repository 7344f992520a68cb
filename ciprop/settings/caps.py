"""How much input is taken. Each cap is checked before the work that it guards."""

MAX_SERIES = 10_000
MAX_SCENARIOS = 200_000
MAX_FILE_BYTES = 20_000_000
MAX_UNZIPPED_BYTES = 200_000_000
# The most that one spreadsheet cell holds.
MAX_TEXT = 32_767

MIN_SIZE, MAX_SIZE = 2, 10**9
MIN_PROPORTION, MAX_PROPORTION = 0.0001, 0.9999
MIN_CONFIDENCE, MAX_CONFIDENCE = 1e-6, 1 - 1e-12
