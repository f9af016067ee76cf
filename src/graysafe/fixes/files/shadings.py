"""Recolor the gradients of a PDF (ISO 32000-1, sections 7.10 and 8.7.4)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from graysafe.arguments import Floats
from graysafe.color.rgb import LEVELS, quantize
from graysafe.color.tables import positions
from graysafe.extras import require
from graysafe.scene.vectors.pdf_state import channels_of, device_rgb

Recolor = Callable[[Floats], Floats | None]

_SAMPLES = 512
_SAMPLED, _EXPONENTIAL, _STITCHED = 0, 2, 3  # function types
_TRIANGLES, _LATTICE = 4, 5  # shading types


def recolored_shading(document: Any, shading: Any, recolor: Recolor) -> Any | None:
    """A copy of a shading in new colors, or None if it stays or is of a kind that is not read."""
    pikepdf, channels = require("pikepdf", "Writing PDF"), channels_of(shading.ColorSpace)
    entries = {
        key: value
        for key, value in shading.items()
        if key not in ("/Length", "/Filter", "/DecodeParms")
    }
    data = shading.read_bytes() if isinstance(shading, pikepdf.Stream) else None
    if "/Function" in shading and channels and shading.ShadingType != 1:
        functions = (
            shading.Function if isinstance(shading.Function, pikepdf.Array) else [shading.Function]
        )
        domain = _floats(functions[0].Domain)
        parts = [
            _evaluate(each, domain[0] + positions(_SAMPLES) * np.ptp(domain)) for each in functions
        ]
        known = [part for part in parts if part is not None]
        if len(known) < len(parts):
            return None
        rows = np.hstack(known).round(3).tolist()
        new = recolor(np.array([device_rgb(tuple(row)) for row in rows]))
        if new is None:
            return None
        sampled = {"FunctionType": _SAMPLED, "Size": [_SAMPLES], "BitsPerSample": 8}
        entries["/Function"] = document.make_stream(
            quantize(new).tobytes(), Domain=list(domain), Range=[0, 1] * 3, **sampled
        )
    elif (
        data and channels == 3 and (data := _mesh(shading, data, recolor)) is None
    ) or data is None:
        return None
    entries["/ColorSpace"] = pikepdf.Name.DeviceRGB
    entries.pop("/Background", None)
    return pikepdf.Dictionary(entries) if data is None else document.make_stream(data, entries)


def _floats(array: Any) -> Floats:
    return np.array([float(each) for each in array])


def _evaluate(function: Any, x: Floats) -> Floats | None:
    """The values of a function of one variable, as rows."""
    low, high = _floats(function.Domain)
    x = x.clip(low, high)
    if function.FunctionType == _EXPONENTIAL:
        first, last = _floats(function.get("/C0", [0])), _floats(function.get("/C1", [1]))
        return first + x[:, None] ** float(function.N) * (last - first)
    if function.FunctionType == _STITCHED:
        edges, ends = (
            np.r_[low, _floats(function.Bounds), high],
            _floats(function.Encode).reshape(-1, 2),
        )
        piece = np.searchsorted(edges[1:-1], x, "right")
        parts = [
            _evaluate(
                function.Functions[int(at)], np.interp(x[piece == at], edges[at : at + 2], ends[at])
            )
            for at in np.unique(piece)
        ]
        order = np.argsort(np.argsort(piece, kind="stable"))
        return None if any(part is None for part in parts) else np.vstack(parts)[order]  # type: ignore[arg-type]
    if function.FunctionType == _SAMPLED and (bits := int(function.BitsPerSample)) in (8, 16):
        ranges, size = (
            _floats(function.get("/Decode", function.Range)).reshape(-1, 2),
            int(function.Size[0]),
        )
        samples = np.frombuffer(
            function.read_bytes(), f">u{bits // 8}", size * len(ranges)
        ).reshape(size, -1)
        at = np.interp(x, (low, high), _floats(function.get("/Encode", [0, size - 1])))
        values = np.column_stack([np.interp(at, np.arange(size), each) for each in samples.T])
        return ranges[:, 0] + values / (2**bits - 1) * np.diff(ranges)[:, 0]
    return None


def _mesh(shading: Any, data: bytes, recolor: Recolor) -> bytes | None:
    """The vertices of a mesh of triangles, each with a color of its own in its last three bytes."""
    bits = int(shading.get("/BitsPerFlag", 0)) + 2 * int(shading.BitsPerCoordinate)
    usual = shading.BitsPerComponent == 8 and _floats(shading.Decode)[4:].tolist() == [0, 1] * 3
    if shading.ShadingType not in (_TRIANGLES, _LATTICE) or bits % 8 or not usual:
        return None
    size = bits // 8 + 3
    vertices = np.frombuffer(data, np.uint8, len(data) // size * size).reshape(-1, size).copy()
    if (new := recolor(vertices[:, -3:] / LEVELS)) is None:
        return None
    vertices[:, -3:] = quantize(new)
    return vertices.tobytes()
