"""``python -m graysafe``."""

import sys

from graysafe.cli.parser import main

if __name__ == "__main__":
    sys.exit(main())
