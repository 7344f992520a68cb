"""The settings behind `--example`."""

from pathlib import Path

from ciprop.settings.choices import Choice, Option

FOLDER = Path(__file__).parent
NAMES = ("odds-ratio", "ratio", "difference")


def example_settings(name: str) -> dict[str, object]:
    from ciprop.settings.files.toml import read_toml

    key = Choice(*(Option(known, known) for known in NAMES)).read("example", name)
    return read_toml((FOLDER / f"{key}.toml").read_text(encoding="utf-8"))
