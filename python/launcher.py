#!/usr/bin/env python3
"""The `footing` command that pip installs. It hands over to the program, which is native code.

The program lies beside the package, because it finds the wheel's libraries by a relative path.
"""

import os
import signal
import sys

# Python ignores these, and the program would inherit that.
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)

for folder in sys.path:
    program = f"{folder}/footing.program/footing"
    if os.access(program, os.X_OK):
        os.execv(program, sys.argv)
sys.exit(f"footing: the program is not installed for {sys.executable}; install footing again")
