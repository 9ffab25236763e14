"""The `clausal` command."""

import os
import signal
import sys

from . import _native


def main() -> None:
    """Run the command that the arguments name, and end the process with its exit code."""
    # The command handles Ctrl-C itself, and may leave work behind that must not be waited for.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    os._exit(_native.main(["clausal", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
