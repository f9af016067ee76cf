"""The interactive page. Every table is computed here; the page's script only applies them."""

import gzip
import json
from base64 import b64encode
from dataclasses import asdict
from html import escape
from io import BytesIO
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from PIL import Image

from graysafe.arguments import Floats
from graysafe.catalog.shipped import palettes
from graysafe.color.gray import MODELS
from graysafe.color.rgb import as_hex, as_rgb, quantize
from graysafe.color.segments import from_table
from graysafe.color.tables import SIZE, as_colormap, entries
from graysafe.figures.drawing import paint
from graysafe.figures.samples import SAMPLES
from graysafe.figures.views import VIEWS
from graysafe.files.formats import FORMATS, serialize
from graysafe.gallery.exhibits import CREDIT, FIGURES, PEERS, SECTIONS, SIGNATURE, Exhibit
from graysafe.measures.profile import MEASURES
from graysafe.measures.verdict import audit, formatted

_ASSETS = Path(__file__).with_name("assets")


def page(shown: list[Exhibit], pngs: dict[str, bytes]) -> str:
    """The text of ``index.html``, with its style, script and data inside."""
    return Template(_asset("page.html")).substitute(
        signature=SIGNATURE,
        style=_asset("page.css"),
        script=_asset("page.js"),
        catalog=json.dumps(catalog(shown, pngs), indent=0).replace("<", "\\u003c"),
        credit=escape(CREDIT),
    )


def catalog(shown: list[Exhibit], pngs: dict[str, bytes]) -> dict[str, Any]:
    """All that the page knows."""
    groups = dict.fromkeys(MODELS, "In gray") | {"color": "In color"}
    return {
        "sections": SECTIONS,
        "figures": {
            file: {"caption": caption, "views": _picture_views(pngs[file])}
            for file, caption in FIGURES.items()
        },
        "views": {
            name: {"who": view.who, "group": groups.get(name, "With a color vision deficiency")}
            for name, view in VIEWS.items()
        },
        "measures": {name: asdict(measure) for name, measure in MEASURES.items()},
        "formats": {
            name: {"programs": spec.programs, "extension": spec.extensions[0]}
            for name, spec in FORMATS.items()
        },
        "samples": {name: _sample(load()) for name, load in SAMPLES.items()},
        "peers": {name: _map(entries(as_colormap(name))) for name in PEERS},
        "maps": {
            each.name: {"section": each.section, "caption": each.caption, "code": each.code}
            | _map(each.table)
            | {"files": _files(each)}
            for each in shown
        },
        "palettes": {
            n: {name: as_hex(view.apply(as_rgb(colors))) for name, view in VIEWS.items()}
            for n, colors in palettes().items()
        },
    }


def _map(table: Floats) -> dict[str, Any]:
    result = audit(table)
    return {
        "tables": {
            name: _packed(quantize(view.apply(table)).tobytes()) for name, view in VIEWS.items()
        },
        "measures": formatted(result),
        "verdict": result.verdict,
    }


def _sample(data: Floats) -> dict[str, Any]:
    """A picture as the index of each pixel's color."""
    indices = paint(data, np.arange(SIZE, dtype=np.uint8))
    return {"height": data.shape[0], "width": data.shape[1], "indices": _packed(indices.tobytes())}


def _picture_views(png: bytes) -> dict[str, str]:
    """A still picture in each view, as data URLs."""
    rgb = np.asarray(Image.open(BytesIO(png)).convert("RGB"))
    urls = {}
    for name, view in VIEWS.items():
        buffer = BytesIO()
        Image.fromarray(view.apply(rgb)).save(buffer, "WEBP", lossless=True)
        urls[name] = f"data:image/webp;base64,{b64encode(buffer.getvalue()).decode()}"
    return urls


def _files(exhibit: Exhibit) -> str:
    """Every export of a map and of its reverse. Packed together, they share their numbers."""
    cmaps = (
        from_table(exhibit.name, exhibit.table),
        from_table(f"{exhibit.name}_r", exhibit.table[::-1]),
    )
    files = {
        cmap.name + spec.extensions[0]: serialize(cmap, name).decode("latin-1")
        for name, spec in FORMATS.items()
        for cmap in cmaps
    }
    return _packed(json.dumps(files).encode())


def _packed(data: bytes) -> str:
    return b64encode(gzip.compress(data, mtime=0)).decode()


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
