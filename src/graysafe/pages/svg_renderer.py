"""A program that turns SVG on standard input into PNG, so that a crash ends only this process.

Its argument is JSON: where to import from, and resvg's options. It imports nothing of graysafe.
"""

import json
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

_STACK_BYTES = 2**28  # resvg recurses once for each level of nesting
_MEMORY_BYTES = 6 * 2**30

if __name__ == "__main__":
    sys.path[:], options = json.loads(sys.argv[1])
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    from resvg_py import svg_to_bytes

    threading.stack_size(_STACK_BYTES - 2**16)  # Windows allows just under 256 MB
    with ThreadPoolExecutor(1) as pool:
        png = pool.submit(svg_to_bytes, sys.stdin.buffer.read().decode(), **options)
    sys.stdout.buffer.write(png.result())
