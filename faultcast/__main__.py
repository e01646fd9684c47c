"""`python -m faultcast`."""

import os
import sys

if __name__ == "__main__":
    # Python puts the working directory first, where a scanned click.py would stand in for click.
    try:
        if not sys.flags.safe_path and sys.path[0] == os.getcwd():
            del sys.path[0]
    except FileNotFoundError:
        pass  # it is deleted, which the command will report
    from faultcast.cli import main

    main()
