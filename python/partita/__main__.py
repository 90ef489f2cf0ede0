"""The `partita` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command, which handles Ctrl-C itself, and returns its exit status."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["partita", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
