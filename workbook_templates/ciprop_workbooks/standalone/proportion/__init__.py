"""The forms for one proportion: to estimate it, to show that it beats a value, and to report it."""

from ... import stamp
from ...kind import Kind
from .book import QUESTIONS, write_forms

KIND = Kind(
    "the forms for one proportion",
    marks=(stamp.FORMAT_NAME, "estimate_half_width"),
    names=tuple(question.prefix + "*" for question in QUESTIONS),
    prebuilt=lambda: {"proportion-standalone.xlsx": write_forms},
    is_standalone=True,
    instead_of_reading="They work by themselves. For the command, see ciprop proportion --help.",
)
