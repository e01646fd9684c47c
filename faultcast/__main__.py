"""`python -m faultcast`."""

import os
import sys

if __name__ == "__main__":
    # Python puts the working directory first, where a scanned click.py would stand in for click.
    if not sys.flags.safe_path and sys.path[0] == os.getcwd():
        del sys.path[0]
    from faultcast.cli import main

    main()
