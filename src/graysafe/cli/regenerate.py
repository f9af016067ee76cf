"""Regenerate the package's data: ``python -m graysafe.cli.regenerate [MAP...]``."""

import sys
from pathlib import Path

from graysafe.catalog.generate import data_files
from graysafe.output import write_file

if __name__ == "__main__":
    for name, content in data_files(sys.argv[1:]):
        print(write_file(Path(__file__).parents[1] / name, content))
