"""Write files so that nothing is lost: whole or not at all, and never over an input."""

import shutil
from pathlib import Path
from uuid import uuid4

from graysafe.arguments import PathLike


def write_file(path: PathLike, content: bytes | str) -> Path:
    """Write `content` beside `path` and move it into place. Text is stored as UTF-8."""
    target = Path(path).resolve()  # write through a link, not over it
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {Path(path).parent}")
    if target.exists() and not target.is_file():
        raise OSError(f"cannot write {path}: it is a folder or a device, not a file")
    draft = target.with_name(f".{uuid4().hex}.part")
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise type(error)(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)
    return Path(path)


def protect(source: PathLike, output: PathLike) -> None:
    """Refuse an `output` that is the file `source`, under any of its names."""
    if Path(source).is_file() and Path(output).exists() and Path(output).samefile(source):
        raise ValueError(f"{output} is the input; choose another name for the output")
