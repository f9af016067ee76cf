"""What users stored with an earlier release still opens, whole."""

import pickle
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import graysafe

FIRST = Path(__file__).with_name("1")


def test_pickles():
    scale, audit, report = pickle.loads((FIRST / "objects.pickle").read_bytes())
    assert scale == graysafe.Scale(180, 300, 0.1, 0.9)
    assert audit.length == pytest.approx(graysafe.audit("jet").length)
    assert (audit.ok, audit.models["icc"].ok, audit.press_shift) == (False, False, None)
    assert len(str(audit).splitlines()) == 11
    assert (report.ok, report.findings[0].series) == (False, ("treated", "control"))
    assert "Pillow" in str(report)
    for stored in (audit, report):
        assert asdict(pickle.loads(pickle.dumps(replace(stored)))) == asdict(stored)


@pytest.mark.parametrize("extension", ["csv", "hex", "cpt", "json", "xml", "clr", "lut"])
def test_exported_tables(extension):
    cmap = graysafe.load_colormap(FIRST / f"lagoon.{extension}")
    assert graysafe.hex_colors(cmap, 2) == graysafe.hex_colors("graysafe_lagoon", 2)
