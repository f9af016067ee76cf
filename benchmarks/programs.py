"""Draw labeled figures with other programs: ``python -m benchmarks.programs FOLDER``.

It needs Debian's r-cran-ggplot2, r-cran-svglite, gnuplot-nox, octave, texlive-latex-extra,
libreoffice-calc and poppler-utils. Each figure's label follows from how it is made: the first two
colors print alike, so it is unsafe unless something else tells its marks apart.
"""

import csv
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import graysafe

ALIKE, APART = ["#1f77b4", "#d62728", "#2ca02c"], graysafe.palette(3)

GGPLOT = {
    "lines": (False, "ggplot(d, aes(x, y, color=k)) + geom_line()"),
    "dashes": (True, "ggplot(d, aes(x, y, color=k, linetype=k)) + geom_line()"),
    "points": (False, "ggplot(r, aes(x, y, color=k)) + geom_point() + theme_bw()"),
    "shapes": (True, "ggplot(r, aes(x, y, color=k, shape=k)) + geom_point(size=2.5)"),
    "beads": (True, "ggplot(b, aes(n, y, color=k, shape=k)) + geom_line() + geom_point(size=3)"),
    "dodged": (False, "ggplot(b, aes(factor(n), y, fill=k)) + geom_col(position='dodge')"),
    "stacked": (False, "ggplot(b, aes(n, y, fill=k)) + geom_col() + theme_minimal()"),
    "named": (True, "ggplot(b[b$n==1,], aes(k, y, fill=k)) + geom_col(show.legend=FALSE)"),
    "boxes": (True, "ggplot(r, aes(k, y, fill=k)) + geom_boxplot(show.legend=FALSE)"),
    "violins": (True, "ggplot(r, aes(y, k, fill=k)) + geom_violin(show.legend=FALSE) + theme_bw()"),
    "density": (False, "ggplot(r, aes(y, fill=k)) + geom_density(alpha=.5) + theme_classic()"),
    "facets": (True, "ggplot(d, aes(x, y, color=k)) + geom_line(show.legend=F) + facet_wrap(~k)"),
    "smooth": (True, "ggplot(r, aes(x, y)) + geom_point() + geom_smooth()"
               " + geom_hline(yintercept=2, color='red')"),
    "apart": (True, "ggplot(d, aes(x, y, color=k)) + geom_line() + scale_color_manual(values=A)"),
    "viridis": (True, "ggplot(f, aes(x, y, fill=z)) + geom_raster() + scale_fill_viridis_c()"),
    "spectral": (False, "ggplot(f, aes(x, y, fill=z)) + geom_tile()"
                 " + scale_fill_distiller(palette='Spectral')"),
    "diverging": (False, "ggplot(f, aes(x, y, fill=z)) + geom_raster() + scale_fill_gradient2()"),
    "bands": (True, "ggplot(f, aes(x, y, z=z)) + geom_contour_filled()"),
    "magma": (True, "ggplot(r, aes(x, y, color=y)) + geom_point(alpha=.7)"
              " + scale_color_viridis_c(option='A')"),
}  # fmt: skip
R_DATA = """library(ggplot2); set.seed(1); names <- c("control", "low dose", "high dose")
d <- expand.grid(x=seq(0, 6, .1), k=names); d$y <- sin(d$x + as.numeric(d$k)) + as.numeric(d$k) / 3
r <- data.frame(x=rnorm(150), k=names); r$y <- r$x + rnorm(150) + 1:3
b <- expand.grid(n=1:5, k=names); b$y <- runif(15, 1, 5)
f <- expand.grid(x=1:30, y=1:20); f$z <- sin(f$x / 5) * cos(f$y / 4)
"""

_CURVES = "plot for [i=1:3] sin(x+i)+i/3. {} lc rgb word(C,i) lw 2 title 'run '.i"
_BARS = "set style data histogram; set yrange [0:7];"
_BARS += "plot for [i=1:3] $D u (column(i+1)):xtic(1) title 'run '.i lc rgb word(C,i)"
_FIELD = "set isosamples 40; set samples 40; set view map; splot sin(x/3)*cos(y/4) notitle w pm3d"
GNUPLOT = {
    "lines": (False, _CURVES.format("")),
    "dashes": (True, _CURVES.format("dt i")),
    "points": (True, "set samples 15;" + _CURVES.format("w lp pt 2*i+3 ps 1.2")),
    "same-points": (False, "set samples 15;" + _CURVES.format("w lp pt 7")),
    "crosses": (True, "set samples 25;" + _CURVES.format("w p pt 3*i-2")),
    "bars": (False, "set style fill solid border -1;" + _BARS),
    "patterns": (True, "set style fill pattern 1 border;" + _BARS),
    "rainbow": (False, "set palette rgb 33,13,10;" + _FIELD),
    "cubehelix": (True, "set palette cubehelix;" + _FIELD),
}
_LINES = "x=0:.1:6; hold on; for i=1:3, plot(x,sin(x+i)+i/3,S{i},'color',C{i},'linewidth',2); end;"
_LEGEND = "legend('control','low dose','high dose');"
OCTAVE = {
    "lines": (False, "S={'-','-','-'};" + _LINES + _LEGEND),
    "dashes": (True, "S={'-','--',':'};" + _LINES + _LEGEND),
    "bars": (False, "h=bar(magic(3)); for i=1:3, set(h(i),'facecolor',C{i}); end;" + _LEGEND),
    "jet": (False, "imagesc(peaks(40)); colormap(jet(64)); colorbar;"),
    "jet-surface": (False, "surf(peaks(20)); colormap(jet(64));"),
    "viridis-surface": (True, "surf(peaks(20)); colorbar;"),
    "contours": (True, "contourf(peaks(30)); colorbar;"),
}
_PLOTS = r"\addplot[a,{}]{{sin(deg(x))+2}};\addplot[b,{}]{{cos(deg(x))+2}};\legend{{control,dose}}"
PGFPLOTS = {
    "lines": (False, "]" + _PLOTS.format("thick", "thick")),
    "dashes": (True, "]" + _PLOTS.format("thick", "thick,dashed")),
    "marks": (True, "]" + _PLOTS.format("mark=*", "mark=triangle*,mark size=3")),
    "same-marks": (False, "]" + _PLOTS.format("mark=*", "mark=*")),
    "bars": (False, "ybar,ymin=0,samples=4]" + _PLOTS.format("fill", "fill")),
    "hatched": (True, "ybar,area legend,ymin=0,samples=4]"
                + _PLOTS.format("fill", "pattern=north east lines,pattern color=b")),
    "labels": (True, r"]\addplot[a,thick]{x} node[pos=.8,above left,black]{rising};"
               r"\addplot[b,thick]{-x*x/5} node[pos=.8,below left,black]{falling};"),
    "jet": (False, r"colorbar,colormap/jet]\addplot3[surf,samples=15]{x*y};"),
    "viridis": (True, r"colorbar,colormap/viridis]\addplot3[surf,samples=15]{x*y};"),
}  # fmt: skip
CALC = {
    "bars": (False, "bar", ALIKE),
    "bars-apart": (True, "bar", APART),
    "lines": (False, "line", ALIKE),
    "lines-apart": (True, "line", APART),
    "areas": (False, "area", ALIKE),
}


def run(folder, *command, text=None):
    subprocess.run(
        command, cwd=folder, input=text, text=True, stdout=subprocess.DEVNULL, check=True
    )


def ggplot2(folder):
    script = R_DATA + f"A <- c{tuple(APART)}\n"
    for name, (_, plot) in GGPLOT.items():
        script += f"p <- {plot}\nfor (e in c('pdf', 'svg')) "
        script += f"ggsave(paste0('{name}.', e), p, width=6, height=4)\n"
    run(folder, "Rscript", "-", text=script)
    return GGPLOT


def gnuplot(folder):
    head = f"C = '{' '.join(ALIKE)}'\n$D << E\nnorth 1 2 3\neast 3 1 2\nsouth 2 4 1\nE\n"
    for name, (_, plot) in GNUPLOT.items():
        for terminal, suffix in (("pdfcairo", "pdf"), ("svg background 'white'", "svg")):
            run(
                folder,
                "gnuplot",
                text=f"{head}set term {terminal}; set out '{name}.{suffix}'\n{plot}\n",
            )
    return GNUPLOT


def octave(folder):
    script = "C={[31 119 180]/255,[214 39 40]/255,[44 160 44]/255}; graphics_toolkit gnuplot;"
    for name, (_, plot) in OCTAVE.items():
        script += f"figure('visible','off'); {plot} print('-dpdfcrop','{name}.pdf');\n"
    run(folder, "octave", "--no-gui", "--eval", script)
    return OCTAVE


def pgfplots(folder):
    head = r"\documentclass[border=4]{standalone}\usepackage{pgfplots}\usetikzlibrary{patterns}"
    head += r"\definecolor{a}{HTML}{1F77B4}\definecolor{b}{HTML}{D62728}\begin{document}"
    for name, (_, plot) in PGFPLOTS.items():
        body = r"\begin{tikzpicture}\begin{axis}[" + plot + r"\end{axis}\end{tikzpicture}"
        (folder / f"{name}.tex").write_text(head + body + r"\end{document}")
        run(folder, "pdflatex", "-interaction=batchmode", f"{name}.tex")
    return PGFPLOTS


def libreoffice(folder):
    from openpyxl import Workbook, chart

    for name, (_, kind, colors) in CALC.items():
        book = Workbook()
        data = book.create_sheet()
        for row in (
            ["control", "low dose", "high dose"],
            [1, 2, 3],
            [3, 1, 2],
            [2, 4, 1],
            [4, 3, 2],
        ):
            data.append(row)
        made = getattr(chart, f"{kind.title()}Chart")()
        made.add_data(chart.Reference(data, 1, 1, 3, 5), titles_from_data=True)
        for series, color in zip(made.series, colors, strict=True):
            series.graphicalProperties.solidFill = color[1:]
            series.graphicalProperties.line.solidFill = color[1:]
        book.active.add_chart(made, "A1")
        book.save(folder / f"{name}.xlsx")
    run(folder, "soffice", "--headless", "--convert-to", "pdf", *(f"{name}.xlsx" for name in CALC))
    return CALC


def draw(target):
    """Write each figure as it was made, and as a PNG and a JPEG."""
    (target / "figures").mkdir(parents=True, exist_ok=True)
    rows = []
    for program in (ggplot2, gnuplot, octave, pgfplots, libreoffice):
        with TemporaryDirectory() as scratch:
            for name, (safe, *_) in program(folder := Path(scratch)).items():
                for option, size in (("-png", "1000"), ("-jpeg", "1400")):
                    run(
                        folder,
                        "pdftoppm",
                        option,
                        "-singlefile",
                        "-scale-to",
                        size,
                        f"{name}.pdf",
                        name,
                    )
                for path in (
                    folder / f"{name}.{suffix}" for suffix in ("pdf", "svg", "png", "jpg")
                ):
                    if path.exists():
                        file = f"{program.__name__}-{path.name}"
                        (target / "figures" / file).write_bytes(path.read_bytes())
                        rows.append((file, "safe" if safe else "unsafe"))
    with (target / "labels.csv").open("w", newline="") as labels:
        csv.writer(labels).writerows([("file", "label"), *rows])


if __name__ == "__main__":
    draw(Path(sys.argv[1]))
