"""`python -m ciprop`, for when the `ciprop` command is not on the path."""

import sys

from .cli.main import main

sys.exit(main())
