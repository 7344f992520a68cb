"""Headless Calc, as the tests and the benchmark see it. Its methods are those of calc_driver.Driver."""

import json
import os
import shutil
import subprocess
import sys
import uuid
from functools import cache
from pathlib import Path


@cache
def uno_python():
    if not shutil.which("soffice"):
        return None
    bundled = Path(shutil.which("soffice")).resolve().with_name("python")
    for python in filter(shutil.which, (str(bundled), "/usr/bin/python3", sys.executable)):
        if subprocess.run([python, "-c", "import uno"], capture_output=True).returncode == 0:
            return python
    return None


class Calc:
    def __init__(self, profile):
        command = [uno_python(), str(Path(__file__).with_name("calc_driver.py")), str(profile)]
        self.mark = uuid.uuid4().hex
        # As from a shell with this environment active, where LibreOffice's own Python does not start.
        active = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", "VIRTUAL_ENV": sys.prefix}
        self.driver = subprocess.Popen(
            command,
            env=os.environ | active | {"CALC_MARK": self.mark},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def __getattr__(self, name):
        def ask(*arguments):
            print(json.dumps([name, arguments], default=str), file=self.driver.stdin, flush=True)
            return json.loads(self.driver.stdout.readline())

        return ask

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.communicate(timeout=60)
