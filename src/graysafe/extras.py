"""Access to the libraries of the ``tools`` extra."""

from importlib import import_module
from types import ModuleType


def require(module: str, feature: str) -> ModuleType:
    """Import `module`, or say that `feature` needs the extra and how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{feature} needs {module.partition('.')[0]}, from the tools extra: "
            'pip install "graysafe[tools]" (in a clone: pip install ".[tools]")'
        ) from error
