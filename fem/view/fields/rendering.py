"""PyVista's pictures, made in a child process: without OpenGL, VTK takes its whole process down."""

import contextlib
import functools
import itertools
import pickle
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from fem import platforms
from fem.view.fields.picture import Picture

CHILD = [sys.executable, "-P", "-m", "fem.view.fields.rendering"]  # -P: a user's own numpy.py is not imported
_TIMEOUT = 120  # seconds without a new picture


@contextlib.contextmanager
def rendering(pictures: Iterable[Picture]) -> Iterator[Callable[[], list[bytes]]]:
    """Start on pictures of one frame. Gives a function that waits for their PNGs, so other work can go on meanwhile."""
    from fem.mesh.io.child import child_environment

    quiet = subprocess.DEVNULL
    with (
        # The folder is private to this user, so the pickles are our own.
        tempfile.TemporaryDirectory(prefix="fem-", ignore_cleanup_errors=True) as scratch,
        subprocess.Popen(
            [*CHILD, scratch], stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, env=child_environment()
        ) as child,
    ):
        try:
            orders, keys = [], 0
            for number, picture in enumerate(pictures):  # while the child loads VTK
                orders.append(Path(scratch, f"{number}.pickle"))
                orders[-1].write_bytes(pickle.dumps(picture))
                keys = max(keys, len(picture.keys))
            Path(scratch, "keys").write_text(str(keys))
            assert child.stdin is not None
            child.stdin.close()
            yield functools.partial(_collect, child, orders)
        finally:
            child.kill()


def rendered(pictures: Iterable[Picture]) -> list[bytes]:
    with rendering(pictures) as collect:
        return collect()


def _collect(child: "subprocess.Popen[bytes]", orders: list[Path]) -> list[bytes]:
    from fem.view import charts
    from fem.view.fields import flat

    files, made = [order.with_suffix(".png") for order in orders], -1
    while child.poll() is None and made < (made := sum(file.exists() for file in files)):
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(_TIMEOUT)
    if all(file.exists() for file in files):
        return [file.read_bytes() for file in files]
    warnings.warn(platforms.cannot_render(), stacklevel=1)
    return [charts.png(functools.partial(flat.field_chart, pickle.loads(order.read_bytes()))) for order in orders]


def _render(folder: Path) -> None:
    from PIL import Image

    from fem.view.fields.scene import Scene

    sys.stdin.read()  # closed once the orders are written
    scene = None
    for order in itertools.takewhile(Path.exists, (folder / f"{number}.pickle" for number in itertools.count())):
        picture = pickle.loads(order.read_bytes())
        scene = scene or Scene(picture.frame, off_screen=True, keys=int((folder / "keys").read_text()))
        scene.draw(picture)
        pixels = scene.plotter.screenshot()
        if pixels.min() == pixels.max():
            raise RuntimeError("the picture is blank")
        Image.fromarray(pixels).save(folder / "next", format="png", compress_level=3)
        (folder / "next").rename(order.with_suffix(".png"))


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash leaves no core file in the user's folder
    _render(Path(sys.argv[1]))
