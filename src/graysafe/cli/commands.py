"""What each command does. Its docstring is its help, and it imports only what it needs."""

import json
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import matplotlib as mpl
from matplotlib.colors import Colormap

import graysafe
from graysafe.cli.printing import audit_table, complain, explained, status
from graysafe.color.routes import routes
from graysafe.color.tables import as_colormap
from graysafe.output import protect

Command = Callable[[Namespace], int | None]
FINDINGS, FAILED = 1, 2  # exit statuses
_TABLES = (".csv", ".hex", ".txt", ".cpt", ".json", ".xml", ".clr", ".lut", ".gpl", ".rgb")


def list_names(arguments: Namespace) -> None:
    """list the colormaps"""
    print(*graysafe.names(), sep="\n")


def gallery(arguments: Namespace) -> None:
    """draw the gallery"""
    from graysafe.gallery.build import write_gallery

    page = write_gallery(Path(arguments.output), status)
    status()
    print(f"The gallery is in {page.parent}. Open {page.resolve().as_uri()}")


def audit(arguments: Namespace) -> None:
    """measure and compare colormaps"""
    cmaps = [_colormap(name, arguments.pick, arguments.plot) for name in arguments.names]
    if arguments.plot and arguments.profile:
        protect(arguments.profile, arguments.plot)
    audits = [graysafe.audit(cmap, arguments.profile) for cmap in cmaps]
    if arguments.plot:
        from graysafe.figures.audit_sheet import audit_sheets
        from graysafe.figures.drawing import save

        save(audit_sheets(cmaps, arguments.profile), arguments.plot)
    print(
        json.dumps(list(map(asdict, audits)), indent=2) if arguments.json else audit_table(audits)
    )


def check(arguments: Namespace) -> int:
    """tell whether figures will survive gray printing (exit 0: yes, 1: no, 2: unreadable)"""
    press = arguments.profile or arguments.press
    routes(arguments.model, press)  # a bad profile is one error, not one for each file
    results, worst = [], 0
    for index, file in enumerate(arguments.files, 1):

        def progress(page: int, pages: int, file: str = file, index: int = index) -> None:
            status(f"{file} ({index} of {len(arguments.files)}), page {page} of {pages}")

        try:
            report = graysafe.check(file, arguments.model, progress=progress, press=press)
        except Exception as error:
            status()
            complain(problem := explained(error, file))
            results.append(
                {"file": file, "ok": False, "findings": [], "notes": [], "error": problem}
            )
            worst = FAILED
            continue
        status()
        findings = [asdict(each) | {"programs": each.programs} for each in report.findings]
        results.append(
            {
                "file": file,
                "ok": report.ok,
                "findings": findings,
                "notes": report.notes,
                "error": None,
            }
        )
        worst = max(worst, 0 if report.ok else FINDINGS)
        if not arguments.json:
            print(report, flush=True)
    if arguments.json:
        print(json.dumps(results, indent=2))
    return worst


def preview(arguments: Namespace) -> None:
    """show a figure in each gray and with each color vision deficiency"""
    from graysafe.figures.drawing import save

    for source in filter(None, (arguments.file, arguments.profile)):
        protect(source, arguments.output)
    sheet = graysafe.preview(arguments.file, arguments.page, arguments.profile)
    print(save(sheet, arguments.output))


def gray(arguments: Namespace) -> None:
    """convert a figure to gray, at full size"""
    from graysafe.pages.gray import write_gray

    for note in write_gray(arguments.file, arguments.output, arguments.model, arguments.page):
        complain(f"note: {note}")
    print(arguments.output)


def export(arguments: Namespace) -> None:
    """write a colormap for another program"""
    cmap = _colormap(arguments.name, arguments.pick, arguments.output)
    print(graysafe.export(cmap, arguments.output, arguments.format, arguments.n))


def make(arguments: Namespace) -> None:
    """write a scale of your own, made by the paper's method"""
    span, (i_min, i_max), model = arguments.span, arguments.range, arguments.model
    if arguments.start is None:
        scale = graysafe.optimize(span, i_min, i_max, model=model)
    else:
        scale = graysafe.Scale(arguments.start, span, i_min, i_max, model)
    cmap = scale.colormap(Path(arguments.output).stem, arguments.n)
    path = graysafe.export(cmap, arguments.output, arguments.format, arguments.n)
    print(f"{path}: start hue {scale.hue_start:.2f}, mean chroma {scale.mean_chroma:.3f}")


def _colormap(name: str, pick: str | None, output: str | None) -> Colormap:
    """A map by name, or else from a file, which `output` must not replace."""
    path = Path(name)
    is_path = path.exists() or path.name != name or path.suffix.lower() in _TABLES
    if name in mpl.colormaps or not (name and is_path):
        return as_colormap(name)
    if output:
        protect(path, output)
    return graysafe.load_colormap(path, pick)
