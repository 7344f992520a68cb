"""LibreOffice Calc: Basic wrappers call a bridge in LibreOffice's Python, which pipes to a worker in ours."""
