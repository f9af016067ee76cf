"""The graphics state of a PDF page, and its colors."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from io import BytesIO
from typing import Any

from graysafe.color.rgb import LEVELS
from graysafe.extras import require
from graysafe.pages.pdf import opened
from graysafe.scene.model import Box, Rgb
from graysafe.scene.vectors.shapes import (
    EVERYWHERE,
    Matrix,
    product,
)

_CHANNELS = {"/DeviceGray": 1, "/CalGray": 1, "/DeviceRGB": 3, "/CalRGB": 3, "/DeviceCMYK": 4}


@dataclass(frozen=True)
class Paint:
    """A color, or a pattern. `rgb` is None for one that is not read."""

    rgb: Rgb | None = (0.0, 0.0, 0.0)
    alpha: float = 1.0
    space: Any = None
    pattern: Any = None
    values: tuple[float, ...] = (0,)  # as they were given, in that space


@dataclass
class State:
    """The graphics state."""

    matrix: Matrix
    clip: Box = EVERYWHERE
    fill: Paint = field(default_factory=Paint)
    stroke: Paint = field(default_factory=Paint)
    veil: float = 1.0  # the alpha of the groups around
    width: float = 1.0
    dashes: tuple[float, ...] = ()


def apply(state: State, name: str, values: Any, resources: Any) -> None:
    """Apply an instruction that changes the graphics state."""
    side = "stroke" if name[0].isupper() else "fill"
    paint = getattr(state, side)
    if name == "cm":
        state.matrix = product(state.matrix, values)
    elif name == "w":
        state.width = values[0]
    elif name == "d":
        state.dashes = tuple(map(float, values[0]))
    elif name == "gs":
        settings = resources.ExtGState[values[0]]
        state.fill = replace(state.fill, alpha=float(settings.get("/ca", state.fill.alpha)))
        state.stroke = replace(state.stroke, alpha=float(settings.get("/CA", state.stroke.alpha)))
        state.width = float(settings.get("/LW", state.width))
    elif name.lower() in ("g", "rg", "k"):
        setattr(state, side, Paint(device_rgb(tuple(values)), paint.alpha))
    elif name.lower() == "cs":
        own = str(values[0]) in (*_CHANNELS, "/Pattern")
        setattr(
            state,
            side,
            Paint((0, 0, 0), paint.alpha, values[0] if own else resources.ColorSpace[values[0]]),
        )
    elif name.lower() in ("sc", "scn"):
        *numbers, last = values
        pattern = resources.Pattern[last] if isinstance(last, load_pikepdf().Name) else None
        numbers = [*map(float, numbers if pattern is not None else values)]
        known = len(numbers) in (1, 3, 4) and (pattern is not None or channels_of(paint.space))
        rgb = device_rgb(tuple(numbers)) if known else None
        setattr(state, side, Paint(rgb, paint.alpha, paint.space, pattern, tuple(numbers)))


def channels_of(space: Any) -> int | None:
    """1, 3 or 4 for a color space that is gray, RGB or CMYK."""
    if space is None:
        return 3
    if not isinstance(space, load_pikepdf().Array):
        return _CHANNELS.get(str(space))
    return int(space[1].N) if space[0] == "/ICCBased" else _CHANNELS.get(str(space[0]))


@lru_cache(maxsize=4096)
def device_rgb(values: tuple[float, ...]) -> Rgb:
    """A gray, RGB or CMYK color in 8-bit steps of RGB. Inks are mixed as PDFium mixes them."""
    if len(values) != 4:
        return tuple(
            round(LEVELS * min(max(each, 0), 1)) / LEVELS for each in values * (3 // len(values))
        )
    swatch, buffer = load_pikepdf().new(), BytesIO()
    paint: Callable[..., str] = "{:f} {:f} {:f} {:f} k 0 0 9 9 re f".format
    swatch.add_blank_page(page_size=(3, 3)).Contents = swatch.make_stream(paint(*values).encode())
    swatch.save(buffer)
    with opened(buffer.getvalue()) as document:
        bitmap = document[0].render()
        pixel = bitmap.to_pil().convert("RGB").getpixel((1, 1))
        bitmap.close()
    return tuple(level / LEVELS for level in pixel)


def load_pikepdf() -> Any:
    """The library, or an error that says how to install it."""
    return require("pikepdf", "Reading PDF")
