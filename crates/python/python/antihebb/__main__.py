"""The `antihebb` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's own handler would wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # -P keeps a job's folder from shadowing the package.
    return _native.command(["antihebb", *sys.argv[1:]], [sys.executable, "-P", "-m", "antihebb"])


if __name__ == "__main__":
    sys.exit(main())
