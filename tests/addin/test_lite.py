"""The file for xlwings Lite, in a Python that has numpy, scipy and xlwings' decorators, and nothing else."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import scipy

from tests.addin.cases import every_function, holds

DECORATORS = "def func(function): return function\ndef arg(*_, **__): return func\n"
CALLER = """
import importlib.util, json, runpy, sys
assert not any(map(importlib.util.find_spec, ("ciprop", "ciprop_addin", "openpyxl", "click")))
runpy.run_path("main.py")
import main
print(json.dumps([getattr(main, name)(*arguments) for name, arguments in json.load(sys.stdin)]))
"""


def test_every_function_works_without_ciprop(run):
    assert run("addin build --host lite -o main.py").status == 0
    Path("xlwings.py").write_text(DECORATORS)
    for package in (np, scipy):
        folder = Path(package.__file__).parent
        for part in (folder, *folder.parent.glob(f"{folder.name}.libs")):
            Path(part.name).symlink_to(part)
    cases = [*every_function(), ("CI_OR_N1", [[[0.5]], [[1.5]], [[0.4]], [["log"]]], 1138)]
    calls = json.dumps([case[:2] for case in cases])
    done = subprocess.run([sys.executable, "-S", "-E", "-c", CALLER], input=calls, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for (name, _, wanted), result in zip(cases, json.loads(done.stdout), strict=True):
        assert holds(result, wanted), (name, result)


def test_there_is_nothing_to_install(refused):
    assert "paste main.py" in refused("addin install --host lite")
