"""How colors look: perceptual distance, and color vision deficiencies."""

import warnings

import numpy as np

from graysafe.arguments import Floats, number, word
from graysafe.color.rgb import Colors, Pixels, encode, linearize, recolored

with warnings.catch_warnings():
    # A docstring in colorspacious 1.1.2 has an invalid escape, which warns when it is compiled.
    warnings.simplefilter("ignore", SyntaxWarning)
    warnings.simplefilter("ignore", DeprecationWarning)
    import colorspacious as colorspacious  # for other modules too

DEFICIENCIES = {"protan": "no red cones", "deutan": "no green cones", "tritan": "no blue cones"}

_ANOMALIES = {"protan": "protanomaly", "deutan": "deuteranomaly", "tritan": "tritanomaly"}
_linear_to_ucs = colorspacious.cspace_converter("sRGB1-linear", "CAM02-UCS")


def to_ucs(rgb: Floats, kind: str | None = None) -> Floats:
    """CAM02-UCS coordinates (J', a', b') of `rgb`, in normal vision or with a deficiency."""
    linear = linearize(rgb)
    return _linear_to_ucs(linear if kind is None else _as_seen(linear, kind))


def distances(rgb: Floats, kind: str | None = None) -> Floats:
    """The CAM02-UCS distance between every two of ``(..., n, 3)`` colors."""
    ucs = to_ucs(rgb, kind)
    return np.linalg.norm(ucs[..., :, None, :] - ucs[..., None, :, :], axis=-1)


def simulate_cvd(colors: Colors, kind: str, severity: float = 100) -> Pixels:
    """Return colors as they look with a color vision deficiency.

    The model is that of Machado, Oliveira and Fernandes (2009), applied in linear light.

    Parameters
    ----------
    colors : color, list of colors or image
        As for `to_gray`.
    kind : {"protan", "deutan", "tritan"}
    severity : float
        From 0 (normal vision) to 100 (the cone type is absent).

    Returns
    -------
    ndarray
        ``(..., 3)`` RGB of the same dtype.

    Examples
    --------
    >>> simulate_cvd("red", "deutan").round(2).tolist()
    [0.64, 0.57, 0.0]
    """
    word("kind", kind, DEFICIENCIES)
    severity = number("severity", severity, 0, 100)
    return recolored(colors, lambda rgb: encode(_as_seen(linearize(rgb), kind, severity)))


def _as_seen(linear: Floats, kind: str, severity: float = 100) -> Floats:
    matrix = colorspacious.machado_et_al_2009_matrix(_ANOMALIES[kind], severity)
    return np.clip(linear @ matrix.T, 0, 1)
