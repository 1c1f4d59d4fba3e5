"""What Outlast raises and warns of."""


class OutlastError(ValueError):
    """Bad input. The message names the place, the value and the fix, as the command's does.

    `key` is the plan key at fault, such as `spending[2].rate`, and `line` its line in a plan file.
    """

    def __init__(self, message: str, key: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.key = key
        self.line = line


class OutlastWarning(UserWarning):
    """Something that is legal but may be a slip, or that limits what a result says."""


FATAL = "this plan killed each worker that ran it, most likely for lack of memory; make it smaller, or give them more"
