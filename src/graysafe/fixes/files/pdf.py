"""Recolor a PDF in place in its content streams, so that text, fonts and links stay."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from typing import Any

from PIL import Image

from graysafe.fixes.files.shadings import recolored_shading
from graysafe.fixes.files.shapes import HALO, Painter, Repaint
from graysafe.scene.model import Rgb
from graysafe.scene.vectors.pdf import IDENTITY, Walker, flattened, page_matrix
from graysafe.scene.vectors.pdf_state import Paint, State, load_pikepdf
from graysafe.scene.vectors.shapes import Shape, zoom_of

_STREAM_KEYS = ("/Length", "/Filter", "/DecodeParms")
_OPERATORS = {"fill": "rg", "stroke": "RG"}


def recolored_pdf(data: bytes, number: int, painter: Painter) -> bytes:
    """A PDF with a painter applied to one page. Pages count from 1."""
    with load_pikepdf().open(BytesIO(data)) as document:
        page = document.pages[number - 1]
        matrix = page_matrix(page, painter.raster.box[2:])
        shapes = list(Walker().shapes(page.obj, page.get("/Resources"), State(matrix)))
        writer = _Writer(document, painter, painter.repaints(flattened(shapes)), zoom_of(matrix))
        if made := writer.rewritten(page.obj, page.get("/Resources"), shapes):
            page.Contents, page.Resources = document.make_stream(made[0]), made[1]
        buffer = BytesIO()
        document.save(
            buffer, fix_metadata_version=False, deterministic_id=not document.is_encrypted
        )
    return buffer.getvalue()


@dataclass
class _Writer:
    """Nothing that another place may share is changed: a form or an image is copied instead."""

    document: Any
    painter: Painter
    repaints: dict[int, Repaint]
    point: float  # in the units of the shapes
    pikepdf: Any = field(default_factory=load_pikepdf)
    _parsed: dict[Any, list[Any]] = field(default_factory=dict)
    _forms: dict[Any, Any] = field(default_factory=dict)

    def rewritten(
        self, owner: Any, resources: Any, shapes: Sequence[Shape]
    ) -> tuple[bytes, Any] | None:
        """The new content of a page or a form and its resources, unless nothing in it changes."""
        added: dict[str, dict[Any, Any]] = {}
        edits = {}
        for shape in shapes:
            if id(shape) in self.repaints or shape.kind == "picture":
                first, last = shape.source.first, shape.source.last
                old = partial(self._instructions, owner, first, last)
                if (new := self._edited(shape, old, resources, added)) is not None:
                    edits[first] = last, new
        if not edits:
            return None
        parts, done = [], 0
        for first, (last, new) in sorted(edits.items()):
            parts += [self._instructions(owner, done, first - 1), new]
            done = last + 1
        parts.append(self._instructions(owner, done, None))
        own = self.pikepdf.Dictionary(dict((resources or {}).items()))
        for kind, objects in added.items():
            own[kind] = self.pikepdf.Dictionary(dict(own.get(kind, {}).items()) | objects)
        return b"\n".join(parts), own

    def _instructions(self, owner: Any, first: int, last: int | None) -> bytes:
        if owner.objgen not in self._parsed:
            self._parsed[owner.objgen] = self.pikepdf.parse_content_stream(owner)
        chosen = self._parsed[owner.objgen][first : None if last is None else last + 1]
        return self.pikepdf.unparse_content_stream(chosen) if chosen else b""

    def _edited(
        self, shape: Shape, old: Any, resources: Any, added: dict[str, dict[Any, Any]]
    ) -> bytes | None:
        """The instructions that paint a shape anew."""
        source = shape.source

        def named(kind: str, thing: Any) -> str:
            thing = thing if thing.is_indirect else self.document.make_indirect(thing)
            name = f"/Recolored{thing.objgen[0]}"
            added.setdefault(kind, {})[name] = thing
            return name

        if repaint := self.repaints.get(id(shape)):
            return self._repainted(shape, repaint, old(), named)
        if isinstance(source.target, tuple):
            form = self._form(source.target[0], source.target[1], resources)
            return None if form is None else f"{named('/XObject', form)} Do".encode()
        if source.target is not None and shape.paths:
            image = self._image(shape, source.target)
            return None if image is None else f"{named('/XObject', image)} Do".encode()
        pattern = source.state.fill.pattern
        shading = (
            source.target
            if source.target is not None
            else pattern is not None and pattern.get("/Shading")
        )
        if (
            shading is None
            or shading is False
            or (
                new := recolored_shading(
                    self.document, shading, partial(self.painter.gradient, shape)
                )
            )
            is None
        ):
            return None
        if source.target is not None:
            return f"{named('/Shading', new)} sh".encode()
        copy = self.pikepdf.Dictionary(
            dict(pattern.items()) | {"/Shading": self.document.make_indirect(new)}
        )
        return f"q /Pattern cs {named('/Pattern', copy)} scn\n".encode() + old() + b"\nQ"

    def _repainted(self, shape: Shape, repaint: Repaint, old: bytes, named: Any) -> bytes:
        state, colors = shape.source.state, dict(repaint.colors)
        setting = ""
        if state.fill.pattern is not None and "fill" in colors:
            setting = self._hatch(shape, state.fill, colors.pop("fill"), named)
        setting += " ".join(f"{_numbers(rgb)} {_OPERATORS[side]}" for side, rgb in colors.items())
        if repaint.halo:
            width = (state.width * bool(shape.stroke)) + 2 * HALO * self.point / (
                zoom_of(state.matrix) or 1
            )
            outline = old.rsplit(b"\n", 1)[0].removesuffix(b"W*").removesuffix(b"W")
            return (
                f"q {_numbers(repaint.halo)} RG {width:.4f} w 1 j\n".encode()
                + outline
                + b"\nS Q\n"
                + old
            )
        if shape.kind == "text":  # a text object may not hold q and Q
            return f"{setting}\n".encode() + old + f"\n{_restored(state.fill, named)}".encode()
        path, clips, paint = _split_clip(old)
        return (
            f"q {setting}\n".encode()
            + path
            + b"\n"
            + paint
            + b"\nQ"
            + (b"\n" + path + clips + b" n" if clips else b"")
        )

    def _hatch(self, shape: Shape, paint: Paint, new: Rgb, named: Any) -> str:
        """Set a copy of a tiling pattern in which the shape's color is replaced."""
        pattern = paint.pattern
        if paint.rgb is not None:  # the color is given along with the pattern
            space = self.pikepdf.Array([self.pikepdf.Name.Pattern, self.pikepdf.Name.DeviceRGB])
            names = named("/ColorSpace", space), _numbers(new), named("/Pattern", pattern)
            return "{} cs {} {} scn ".format(*names)
        tiles = list(Walker().shapes(pattern, pattern.get("/Resources"), State(IDENTITY)))
        for tile in flattened(tiles):
            same = {
                side: new
                for side in _OPERATORS
                if (own := getattr(tile, side)) and shape.fill and own[:3] == shape.fill[:3]
            }
            self.repaints[id(tile)] = Repaint(same)
        copy = self._form(pattern, tiles, None)
        for tile in flattened(tiles):
            del self.repaints[id(tile)]
        return "" if copy is None else f"/Pattern cs {named('/Pattern', copy)} scn "

    def _form(self, form: Any, shapes: list[Shape], resources: Any) -> Any:
        if not (made := self.rewritten(form, form.get("/Resources", resources), shapes)):
            return None
        key = form.objgen, made[0]
        if key not in self._forms:
            entries = {name: value for name, value in form.items() if name not in _STREAM_KEYS}
            self._forms[key] = self.document.make_stream(made[0], entries | {"/Resources": made[1]})
        return self._forms[key]

    def _image(self, shape: Shape, target: Any) -> Any:
        stream = isinstance(target, self.pikepdf.Stream)
        entries = dict((target if stream else target.obj).items())
        if entries.get("/ImageMask") or not any(
            each.box.clipped(self.painter.shares(shape.box)).area for each in self.painter.areas
        ):
            return None
        bare = (
            self.document.make_stream(
                target.read_raw_bytes(),
                {k: v for k, v in entries.items() if k not in ("/SMask", "/Mask", "/Length")},
            )
            if stream
            else target
        )
        image = (self.pikepdf.PdfImage(bare) if stream else bare).as_pil_image()
        if image.mode in ("1", "L"):
            return None
        if (
            "/SMask" in entries
            and (alpha := self.pikepdf.PdfImage(entries["/SMask"]).as_pil_image()).size
            == image.size
        ):
            image = Image.merge("RGBA", (*image.convert("RGB").split(), alpha.convert("L")))
        lossy = "DCT" in str(entries.get("/Filter")) or "JPX" in str(entries.get("/Filter"))
        if (new := self.painter.picture(shape, image, lossy, flipped=True)) is None:
            return None
        kept = {key: entries[key] for key in ("/SMask", "/Interpolate", "/OC") if key in entries}
        kept |= (
            {"/Mask": entries["/Mask"]}
            if isinstance(entries.get("/Mask"), self.pikepdf.Stream)
            else {}
        )
        name = self.pikepdf.Name
        return self.document.make_stream(
            zlib.compress(new.convert("RGB").tobytes()),
            **{key[1:]: value for key, value in kept.items()},
            Type=name.XObject,
            Subtype=name.Image,
            Width=new.width,
            Height=new.height,
            BitsPerComponent=8,
            ColorSpace=name.DeviceRGB,
            Filter=name.FlateDecode,
        )


def _numbers(rgb: Rgb) -> str:
    return " ".join(f"{value:.4f}" for value in rgb)


def _restored(paint: Paint, named: Any) -> str:
    """Set a fill color again, and its color space for the instructions that rely on that."""
    color = f"{_numbers(paint.rgb or (0, 0, 0))} rg"
    if paint.space is None:
        return color
    space = (
        str(paint.space)
        if not hasattr(paint.space, "append") or str(paint.space)[0] == "/"
        else named("/ColorSpace", paint.space)
    )
    return f"{space} cs {_numbers(paint.values)} scn"


def _split_clip(instructions: bytes) -> tuple[bytes, bytes, bytes]:
    """A path, the instruction that also makes it the clip if there is one, and that to paint it."""
    path, paint = instructions.rsplit(b"\n", 1)
    for clip in (b"\nW*", b"\nW"):
        if path.endswith(clip):
            return path.removesuffix(clip), clip, paint
    return path, b"", paint
