"""The errors that tell a caller whose fault a failure is. Each carries VROOM's exit code."""


class DockvrpError(Exception):
    """A failure inside dockvrp, and the base of the other errors."""

    code = 1


class InputError(DockvrpError):
    """The problem, a file or an option is wrong."""

    code = 2


class RoutingError(DockvrpError):
    """A routing server or geocoder failed, or knows no way to a place."""

    code = 3
