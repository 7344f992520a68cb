"""The two ways in which a request can fail."""


class InputError(ValueError):
    """A setting, value or file that cannot be used. The message is one line that names the cause."""

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


class Unattainable(ValueError):
    """The settings are valid, but no size or confidence level meets the target, or none within ciprop's limits."""
