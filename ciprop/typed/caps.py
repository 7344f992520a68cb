"""How much input is taken. Each cap is checked before the work that it guards."""

MAX_SERIES = 10_000
MAX_SCENARIOS = 200_000
MAX_FILE_BYTES = 20_000_000
MAX_UNZIPPED_BYTES = 200_000_000
MAX_CELLS = 20_000_000
# The most that one spreadsheet cell holds.
MAX_TEXT = 32_767

MIN_SIZE, MAX_SIZE = 2, 10**9
MIN_PROPORTION, MAX_PROPORTION = 1e-8, 0.99999999
PROPORTION_RANGE = "from 0.00000001 to 0.99999999"
MIN_CONFIDENCE, MAX_CONFIDENCE = 1e-6, 1 - 1e-12
# Sums over tables grow with n p (1 - p). Any group of up to a million is within this.
MAX_VARIANCE = 250_000
