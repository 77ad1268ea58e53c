"""``python -m ore_integral``."""

import os
import sys

if __name__ == "__main__":
    sys.path.sort(key=lambda entry: entry in ("", os.getcwd()))  # a user's random.py is not the library's
    from .cli.main import main

    sys.exit(main())
