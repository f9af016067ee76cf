"""`check`: a live figure is judged by its artists, and anything else by its pixels."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace

from graysafe.arguments import PathLike
from graysafe.checks.live import figure_findings
from graysafe.checks.pixels import pixel_findings
from graysafe.checks.report import Finding, Report
from graysafe.color.routes import routes
from graysafe.pages.sources import Source, figure_of, pages_of


def check(
    source: Source,
    models: str | Iterable[str] | None = None,
    *,
    progress: Callable[[int, int], object] | None = None,
    press: bool | PathLike = False,
) -> Report:
    """Tell whether a figure will survive gray printing, and if not, why and what to use instead.

    Parameters
    ----------
    source : Figure, image or path
        A live figure is read exactly, from its artists, and is left unchanged. An array, a Pillow
        image or a file (PNG, JPEG, TIFF, WebP, GIF, BMP, PDF, SVG, EPS) is judged by its pixels.
    models : str or list of str, optional
        The gray models to try. By default, the standard four; ``"mean"`` is ImageJ's.
    progress : callable, optional
        Called with the page number and the number of pages, as each is begun.
    press : bool or path
        Also judge the gray of the soft proof: on ISO Coated v2, or with this CMYK ICC profile.

    Raises
    ------
    ValueError, OSError
        If a file cannot be read.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> figure = Figure()
    >>> _ = figure.subplots().imshow([[0, 1], [2, 3]], cmap="jet")
    >>> report = check(figure)
    >>> report.ok, report.findings[0].where
    (False, 'axes 1, image')
    """
    tried = routes(models, press)
    chosen = tuple(route.model for route in tried if not route.press)
    proofed = next((route.press.name for route in tried if route.press), None)
    if (figure := figure_of(source)) is not None:
        return Report("figure", list(figure_findings(figure, tried)), chosen, press=proofed)
    findings: list[Finding] = []
    notes: list[str] = []
    for page in pages_of(source):
        if progress:
            progress(page.number, page.total)
        prefix = f"page {page.number}, " if page.total > 1 else ""
        for finding in pixel_findings(page.image, tried):
            findings.append(replace(finding, where=prefix + finding.where, page=page.number))
        notes += page.remarks()
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "image"
    return Report(name, findings, chosen, tuple(notes), proofed)
