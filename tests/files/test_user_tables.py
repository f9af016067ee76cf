import pytest

from graysafe import hex_colors, load_colormap

EXPECTED = ["#330066", "#0099cc", "#66cc33", "#ffff00"]
UNIT = [(0.2, 0, 0.4), (0, 0.6, 0.8), (0.4, 0.8, 0.2), (1, 1, 0)]


def table(line, head="", end="\n"):
    rows = [
        line.format(
            *rgb,
            i=i,
            x=i / 3,
            R=round(255 * rgb[0]),
            G=round(255 * rgb[1]),
            B=round(255 * rgb[2]),
            hex=code[1:],
        )
        for i, (rgb, code) in enumerate(zip(UNIT, EXPECTED, strict=True))
    ]
    return head + end.join(rows) + end


CLEAN = table("{},{},{}")
VARIANTS = {
    "clean": CLEAN,
    "bytes": table("{R},{G},{B}"),
    "tabs": table("{}\t{}\t{}"),
    "aligned": table("  {R:3}  {G:3}  {B:3} "),
    "exponents": table("{:e} {:e} {:e}"),
    "semicolons": table("{};{};{}").replace(".", ","),
    "decimal commas and spaces": table("{:.1f} {:.1f} {:.1f}").replace(".", ","),
    "quoted decimal commas": table('"{}","{}","{}"').replace(".", ","),
    "trailing comma": table("{},{},{},"),
    "brackets": table("[{}, {}, {}],", "[\n") + "]",
    "titles": table("{},{},{}", "My map, version 2\n#256 colors\n\nred,green,blue\n", "\n,,\n"),
    "comments": table("{} {} {} # entry {i}", "% MATLAB\n// C\n"),
    "index": table("{i},{R},{G},{B}"),
    "index and floats": table("{i},{},{},{}"),
    "positions": table("{x:.3f},{},{},{}"),
    "pandas": table("{i},{},{},{}", ",r,g,b\n"),
    "unnamed pandas": table("{i},{R},{G},{B}", ",0,1,2\n"),
    "unnamed pandas floats": table("{},{},{}", "0,1,2\n"),
    "numpy header": table("{2} {1} {0}", "# blue green red\n"),
    "names": table("color {i},{R},{G},{B}", "name,R,G,B\n"),
    "alpha": table("{},{},{},1"),
    "bytes with unit alpha": table("{R},{G},{B},1"),
    "index and alpha": table("{i},{R},{G},{B},255"),
    "hex": table("#{hex}", "# a comment\n"),
    "bare hex": table("{hex}", "hex\n").upper(),
    "indexed hex": table('{i},"#{hex}ff"', "index,color\n"),
    "windows": table("{},{},{}", "sep=,\r\n", "\r\n"),
    "old mac": table("{},{},{}", end="\r"),
    "fenced": f"```\n{CLEAN}```",
}


def load(tmp_path, data):
    (path := tmp_path / "täble.txt").write_bytes(data if isinstance(data, bytes) else data.encode())
    return load_colormap(path)


@pytest.mark.parametrize("text", VARIANTS.values(), ids=VARIANTS)
def test_layouts(text, tmp_path):
    cmap = load(tmp_path, text)
    assert hex_colors(cmap, cmap.N) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("title", ["", "Grün bis Weiß\n"])
def test_encodings(encoding, title, tmp_path):
    assert hex_colors(load(tmp_path, (title + CLEAN).encode(encoding)), 4) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found 0 colors"),
        (b"\x89PNG\0\1\2", "not a text file"),
        (CLEAN + "0.1,0.2\n", "line 5: 2 values"),
        (CLEAN + "0.1,,0.2\n", "line 5: a value is missing"),
        ("NaN,0.1,0.2\n" + CLEAN, "line 1: 'NaN' is not a number"),
        ("#DIV/0!,0.1,0.2\n" + CLEAN, "line 1: '#DIV/0!' is not a number"),
        (CLEAN + "0,0,256\n", "line 5: a value is outside"),
        (CLEAN + "20,30,40\n", "line 5: the table mixes"),
        (CLEAN + "0,0,1.2\n", "line 5: the table mixes"),
        (CLEAN + "second table\n" + CLEAN, "line 5"),
        ("#000000\n#12345g\n#ffffff\n", "line 2: expected one hex color"),
        ("#00000\n#123456\n#ffffff\n", "line 1: expected one hex color"),
        ("ramp from #112233\n#123456\n#ffffff\n", "line 1: cannot tell whether this is a title"),
        ("0,0,0,1\n0.5,0.5,0.5,1\n1,1,1,1\n", "line 1: cannot tell whether the first column"),
        ("x,r,g,b\n0,0,0,0\n0.9,1,0,0\n1,1,1,1\n", "line 3: the first column is not evenly"),
        ("0 0 0 0\n50 9 9 9\n3000 255 255 255\n", "line 2: the first column is not evenly"),
        ("0,1,2\n9,9,9\n99,99,99\n", "line 1: cannot tell whether this is a header"),
        ("0,0,0\n0.1,0.2,0.3\n9,9,9\n99,99,99\n", "line 2: the table mixes"),
        ("index,red,green\n0,1,2\n1,3,4\n", "no blue"),
        ("\n" * 300_000, "too long"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "binary",
)
def test_refusals_name_the_line_and_the_cause(text, message, tmp_path):
    with pytest.raises(ValueError, match=f"täble.txt: .*{message}"):
        load(tmp_path, text)
