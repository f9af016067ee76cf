"""How a figure is seen: in color, through each gray converter, with each deficiency."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from graysafe.color.gray import MODELS, to_gray
from graysafe.color.rgb import Pixels
from graysafe.color.vision import DEFICIENCIES, simulate_cvd


@dataclass(frozen=True)
class View:
    """Who sees a figure this way, and what becomes of ``(..., 3)`` colors."""

    who: str
    apply: Callable[[Pixels], Pixels]


def _gray(rgb: Pixels, model: str) -> Pixels:
    return np.stack([to_gray(rgb, model)] * 3, axis=-1)


VIEWS = {
    "color": View("on screen", np.asarray),
    **{name: View(", ".join(m.programs), partial(_gray, model=name)) for name, m in MODELS.items()},
    **{kind: View(who, partial(simulate_cvd, kind=kind)) for kind, who in DEFICIENCIES.items()},
}
