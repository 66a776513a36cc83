"""The command `lvcluster`, and `python -m lvcluster`."""

import os
import signal
import subprocess
import sys

from ._program import executable


def main() -> None:
    command = [executable(), *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl-C reaches the program too, which must have time to save.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
