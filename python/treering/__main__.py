"""The `treering` command, which is also `python -m treering`."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command line in this process, and return its exit status."""
    # Python's handler would only take a note, which nothing reads until the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["treering", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
