"""The order of a statement's sentences, for the solver and the standalone forms alike."""

from typing import NamedTuple


class Statement(NamedTuple):
    """The parts of a statement, in a protocol's order. Each is empty where a plan has nothing to say."""

    assumptions: str
    design_effect: str = ""
    pilot: str = ""
    method_and_target: str = ""
    allocation: str = ""
    size: str = ""
    events: str = ""
    # What a sample that matches the assumptions will show.
    as_planned: str = ""
    width: str = ""
    verdict: str = ""
    # How often a real sample will do as well, and what limits that.
    chance: str = ""
    enrolment: str = ""
    how_it_was_computed: str = ""

    def text(self) -> str:
        return joined(*self)


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
