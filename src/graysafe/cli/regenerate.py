"""Regenerate the package's data from its recipes: ``python -m graysafe.cli.regenerate``."""

from pathlib import Path

from graysafe.catalog.recipes import data_files
from graysafe.files.output import write_file

if __name__ == "__main__":
    for name, content in data_files().items():
        print(write_file(Path(__file__).parents[1] / name, content))
