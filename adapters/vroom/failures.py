"""Any failure as an error with VROOM's code."""

from dockvrp.errors import DockvrpError


def as_error(failure: BaseException) -> DockvrpError:
    """The failure with an exit code and words for the user."""
    match failure:
        case DockvrpError():
            return failure
        case KeyboardInterrupt():
            return DockvrpError("Interrupted before there was a result.")
        case MemoryError():
            return DockvrpError("Out of memory. Split the problem, or use a larger machine.")
        case OSError():
            return DockvrpError(f"The system reported an error: {failure}.")
    return DockvrpError(
        f"Internal error: {type(failure).__name__}: {failure}. This is a bug in dockvrp. "
        "Run the command with DOCKVRP_DEBUG=1 to see where it happened."
    )
