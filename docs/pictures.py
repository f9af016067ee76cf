"""Draw the pictures of checking.md from its first example: ``python -m docs.pictures``."""

import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import graysafe

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    example = re.search(r"```python\n(.*?)```", (folder / "checking.md").read_text(), re.S)[1]
    fixed = example
    for old, new in zip(("C0", "C1", "C3"), graysafe.palette(3), strict=True):
        fixed = fixed.replace(old, new)
    with TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for code, name in ((example, "preview.png"), (fixed, "preview_fixed.png")):
            exec(code, names := {})
            graysafe.preview(names["figure"]).savefig(folder / name, dpi=75)
        os.chdir(folder)
