"""The settings behind `--example`."""

from pathlib import Path

from ciprop.typed.choices import Choice, Option

FOLDER = Path(__file__).parent
# These three are also prebuilt as planners.
PLANNERS = ("odds-ratio", "ratio", "difference")
NAMES = (*PLANNERS, "vaccine", "case-control", "cluster-trial")


def example_settings(name: str) -> dict[str, object]:
    from ciprop.files.toml import read_toml

    key = Choice(*(Option(known, known) for known in NAMES)).read("example", name)
    return read_toml((FOLDER / f"{key}.toml").read_text(encoding="utf-8"))
