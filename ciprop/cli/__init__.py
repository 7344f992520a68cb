"""The `ciprop` command. Spreadsheet libraries are imported only by the commands that need them."""

import os

# The matrices are small, so a second thread gains nothing, and waiting for it doubles the time on a busy computer.
# numpy reads this once, as it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
