"""The errors that users are meant to read."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class PlanError(RuntimeError):
    """A solver made a plan that the checker refused. That plan is never handed out."""
