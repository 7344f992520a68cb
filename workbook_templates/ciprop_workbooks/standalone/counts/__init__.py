"""The form for a finished study: four counts in, and the intervals and a sentence for the paper out."""

from ... import stamp
from ...kind import Kind
from .book import write_counts_form
from .checks import PREFIX
from .outcomes import WIDTHS

KIND = Kind(
    "the form for a finished study",
    marks=(stamp.FORMAT_NAME, PREFIX + "x1"),
    names=(PREFIX + "*", "answer_*", *WIDTHS),
    prebuilt=lambda: {"counts-standalone.xlsx": write_counts_form},
    is_standalone=True,
    instead_of_reading="It works by itself. For the command, give its four counts, as in ciprop interval 14/60 27/61.",
)
