"""`ciprop addin`."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from .._safe_writing import check_output, write_whole

_DEFAULT_HOST = "excel" if sys.platform == "win32" else "calc"


def _host_option(command: Callable[..., int]) -> Callable[..., int]:
    return click.option(
        "--host",
        type=click.Choice(["excel", "calc", "lite"], case_sensitive=False),
        default=_DEFAULT_HOST,
        callback=lambda _context, _option, name: import_module(f"ciprop_addin.hosts.{name}.host"),
        help=f"Excel for Windows, LibreOffice Calc, or xlwings Lite (build only). Default here: {_DEFAULT_HOST}.",
    )(command)


_profile_option = click.option(
    "--profile",
    type=click.Path(path_type=Path, file_okay=False),
    help="A LibreOffice profile folder, or for Excel a Windows user's folder. Default: your own.",
)


@click.group(epilog="\b\nExamples:\n  ciprop addin install\n  ciprop addin build --host lite -o main.py")
def addin() -> None:
    """Put the CI_* functions in Excel or LibreOffice Calc."""


@addin.command()
@_host_option
@_profile_option
def install(host: Any, profile: Path | None) -> int:
    """Install the add-in, tied to this Python. Close the spreadsheet first."""
    for path in host.install(profile):
        click.echo(f"Wrote {path}")
    click.echo(f'{host.AFTER_INSTALL}\n  =CI_OR_N1(0.5,1.5,0.4,"log")')
    return 0


@addin.command()
@_host_option
@_profile_option
def uninstall(host: Any, profile: Path | None) -> int:
    """Remove the add-in, and nothing else."""
    click.echo("\n".join(f"Removed {path}" for path in host.uninstall(profile)) or "The add-in was not installed.")
    return 0


@addin.command()
@_host_option
@_profile_option
def status(host: Any, profile: Path | None) -> int:
    """Check the installation, and say how to mend it."""
    checks = host.status(profile)
    for check in checks:
        click.echo(f"{'ok' if check.ok else 'FAILED':7}{check.link}: {check.finding}")
        if not check.ok:
            click.echo(f"{'':7}{check.remedy}")
    return 0 if all(check.ok for check in checks) else 1


@addin.command()
@_host_option
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Default: ciprop.xlam, ciprop.xba or main.py.")
@click.option("--force", is_flag=True, help="Replace the output file.")
def build(host: Any, output: Path | None, force: bool) -> int:
    """Write the add-in file without installing it."""
    output = output or Path(host.BUILD_NAME)
    check_output(output, force)
    write_whole(output, host.build())
    click.echo(f"Wrote {output}")
    return 0
