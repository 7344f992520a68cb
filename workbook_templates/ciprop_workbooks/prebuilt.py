"""Rebuilds the prebuilt workbooks: python -m ciprop_workbooks.prebuilt workbook_templates"""

import sys
from pathlib import Path

from ciprop._safe_writing import write_whole

from .kinds import KINDS
from .saving import assembled
from .validation import validation_workbook


def prebuilt_workbooks() -> dict[str, bytes]:
    built = {name: assembled(write) for kind in KINDS for name, write in kind.prebuilt().items()}
    return built | {"validation.xlsx": validation_workbook()}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for file_name, content in prebuilt_workbooks().items():
        write_whole(Path(sys.argv[1], file_name), content)
