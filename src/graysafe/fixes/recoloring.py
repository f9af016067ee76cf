"""`recolor`: apply the remedies of a check to a finished file."""

import gzip
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element

import numpy as np
from matplotlib.colors import Colormap

from graysafe.arguments import PathLike, count
from graysafe.checks.dispatch import check
from graysafe.checks.problem import Problem, once
from graysafe.checks.report import Finding
from graysafe.color.routes import STANDARD
from graysafe.color.tables import ColormapLike, as_colormap
from graysafe.fixes.changes import Changes
from graysafe.fixes.files.jobs import Job, ScaleArea
from graysafe.fixes.files.pdf import recolored_pdf
from graysafe.fixes.files.pictures import repainted
from graysafe.fixes.files.planning import PagePlanner
from graysafe.fixes.files.shapes import Painter
from graysafe.fixes.files.svg import recolored_svg
from graysafe.fixes.targets import safe_target
from graysafe.output import protect, write_file
from graysafe.pages.documents import format_of, named_errors, read_pages
from graysafe.pages.encoding import PRINT_DPI, RASTER_FORMATS, encoded, format_named
from graysafe.pages.page import MAX_PAGES, Page, page_numbers
from graysafe.pages.postscript import as_pdf
from graysafe.pages.svg_source import read_svg
from graysafe.scene.pages import read_scene
from graysafe.scene.pixels.raster import COLORED, Raster

_LEFT_BEHIND = 0.15  # of a field's colored pixels; with more unchanged, its shapes were not reached
_MISSED = "its shapes are lit, or painted in another way that hides which value they show"


def recolor(
    source: PathLike,
    output: PathLike,
    *,
    cmap: ColormapLike | None = None,
    source_cmap: ColormapLike | None = None,
    page: int | None = None,
) -> Changes:
    """Write a copy of a finished figure whose unsafe scales and series have new colors.

    A field changes together with its colorbar, so that every value reads as before. Where that
    is not sure, the panel is left as it is, and `remaining` says why.

    Parameters
    ----------
    source : path
        As for `check`. It is never changed.
    output : path
        Its extension may name another format. PDF and SVG stay vector, and EPS becomes PDF.
    cmap : Colormap, name or table of colors, optional
        The new map. By default, the press map for the job.
    source_cmap : Colormap, name or table of colors, optional
        The map that the figure uses, for a field with no colorbar.
    page : int, optional
        Change only this page, from 1. The others are kept as they are.

    Returns
    -------
    Changes
        `ok` tells whether the output passes `check`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> figure = Figure()
    >>> _ = figure.colorbar(figure.subplots().imshow([range(9)], cmap="jet", aspect="auto"))
    >>> figure.savefig("jet.png")
    >>> recolor("jet.png", "mended.png").ok
    True
    """
    protect(source, output)
    only = None if page is None else count("page", page, 1, MAX_PAGES)
    old = None if source_cmap is None else as_colormap(source_cmap)
    work = _Work(Path(source), only, safe_target(cmap, STANDARD), old)
    with named_errors(source):
        kind = format_of(Path(source))
    wanted = format_named(output)
    _require_writable(kind, wanted, output)
    content = work.raster(wanted) if kind == "raster" else work.vector(kind, wanted)
    if Path(output).suffix.lower() == ".svgz" and not content.startswith(b"\x1f\x8b"):
        content = gzip.compress(content, mtime=0)
    report = check(write_file(output, content))
    remaining = [work.explained(each) for each in (*report.findings, *report.cautions)]
    made = tuple(change for job in work.jobs for change in job.changes)
    return Changes(made, tuple(remaining), report.ok, tuple(once([*work.notes, *report.notes])))


def _require_writable(kind: str, wanted: str | None, output: PathLike) -> None:
    allowed = {"raster": ["PDF"], "PDF": ["PDF"], "PostScript": ["PDF"], "SVG": ["SVG"]}[kind]
    if wanted not in (None, *allowed, *RASTER_FORMATS):
        raise ValueError(
            f"{output}: a {kind} file is written as {allowed[0]} or as an image, not as {wanted}"
        )


@dataclass
class _Work:
    """The recoloring of one file."""

    source: Path
    only: int | None
    target: Colormap | None
    old: Colormap | None
    jobs: list[Job] = field(default_factory=list)
    reasons: list[tuple[int, set[str], str]] = field(default_factory=list)  # page, panels, why
    notes: list[str] = field(default_factory=list)

    def raster(self, wanted: str | None) -> bytes:
        """The content of the output, for an image file."""
        pages, own = [], None
        for page in read_pages(self.source):
            own = own or page.format
            jobs, _ = self._plan(page)
            new = (
                repainted(page.image, [area for job in jobs for area in job.areas], page.lossy)
                if jobs
                else None
            )
            self.jobs += jobs
            # A page is valid only until the next is read.
            pages.append(
                replace(page, image=new or (page.image.copy() if page.total > 1 else page.image))
            )
            self.notes += ["its 16 bits a channel became 8"] * (page.deep and bool(jobs))
        if not self.jobs and wanted in (None, own):
            return self.source.read_bytes()
        return self._encoded(pages, wanted or own or "PNG")

    def vector(self, kind: str, wanted: str | None) -> bytes:
        """The content of the output, for PDF, SVG or PostScript."""
        with named_errors(self.source):
            data = {"PostScript": as_pdf, "SVG": read_svg}.get(kind, Path.read_bytes)(self.source)
        with TemporaryDirectory() as folder:
            draft = Path(folder, "draft")
            draft.write_bytes(data)
            for page in read_pages(draft if kind == "PostScript" else self.source, self.only):
                jobs, raster = self._plan(page)
                while jobs and raster:
                    data, missed = self._tried(data, draft, page, jobs, raster)
                    self.jobs += jobs * (not missed)
                    for job in missed:
                        self._leave(page, job.problem, _MISSED)
                    jobs = [job for job in jobs if missed and job not in missed]
            if wanted not in RASTER_FORMATS:
                return data
            draft.write_bytes(data)
            return self._encoded(
                [
                    replace(each, image=each.image.copy())
                    for each in read_pages(draft, self.only, PRINT_DPI)
                ],
                wanted,
            )

    def explained(self, finding: Finding) -> Finding:
        """A finding in the output, with the reason that it was left in place of its remedy."""
        for page, panels, reason in self.reasons:
            if page == finding.page and panels & set(finding.panels):
                return replace(finding, fix=f"left as it is: {reason}", remedy=())
        return finding

    def _plan(self, page: Page) -> tuple[list[Job], Raster | None]:
        if page.number not in page_numbers(page.total, self.only):
            return [], None
        scene, raster = read_scene(page)
        if raster is None:
            return [], None
        prefix = f"page {page.number}, " * (page.total > 1)
        planner = PagePlanner(scene, raster, page.lossy, self.target, self.old, page.number, prefix)
        jobs = planner.jobs()
        for problem, reason in planner.left:
            self._leave(page, problem, reason)
        return jobs, raster

    def _leave(self, page: Page, problem: Problem, reason: str) -> None:
        self.reasons.append((page.number, {panel.name for panel in problem.panels}, reason))

    def _tried(
        self, data: bytes, draft: Path, page: Page, jobs: list[Job], raster: Raster
    ) -> tuple[bytes, list[Job]]:
        """The file with some jobs done, or else as it was, with the jobs that did not take."""
        painter = Painter([area for job in jobs for area in job.areas], raster)
        try:
            if isinstance(page.vectors, Element):
                new = recolored_svg(data, page.vectors, painter)
            else:
                new = recolored_pdf(data, page.number, painter)
            (trial := draft.with_name("trial")).write_bytes(new)
            [drawn] = read_pages(trial, page.number)
        except (ImportError, MemoryError):
            raise
        except Exception:  # a file may hold anything, and then it is left as it is
            return data, jobs
        after = Raster.of(drawn.image)
        missed = [job for job in jobs if not all(_took(area, raster, after) for area in job.areas)]
        return (data if missed else new), missed

    def _encoded(self, pages: list[Page], kind: str) -> bytes:
        if len(pages) > 1 and kind in ("JPEG", "BMP"):
            if self.only is None:
                raise ValueError(
                    f"{self.source} has {len(pages)} pages: write .tif or .pdf, or use --page"
                )
            pages = [pages[self.only - 1]]
        return encoded(pages, kind)


def _took(area: object, before: Raster, after: Raster) -> bool:
    """Whether all of a field changed, and no part of it stayed behind in the old colors."""
    if not isinstance(area, ScaleArea):
        return True
    colored = before.chroma > COLORED
    for hole in area.holes:
        colored[hole.scaled(*before.box[2:]).slices] = False
    part = area.box.scaled(*before.box[2:]).slices
    same = (before.rgb == after.rgb).all(axis=0)
    return bool(
        np.count_nonzero((same & colored)[part]) <= _LEFT_BEHIND * np.count_nonzero(colored[part])
    )
