"""What to tell a user whose machine lacks something, in that machine's own terms."""

import importlib.util
import platform
import sys

from fem.errors import InputError

_GMSH_LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
_OPENGL_LIBRARIES = "libegl1 libosmesa6 libgl1 libxrender1"
_NEEDS = {
    "gmsh": ("a .geo script needs gmsh", "mesh it in the gmsh program, here or elsewhere, and name the .msh file"),
    "numba": ("finite elements need numba", 'use method = "springs" or a plugin, which do without it'),
    "pyvista": ("this needs PyVista", "save a picture or open stages.pvd in ParaView, which do without it"),
}
"""For each package that some platforms have no wheel of: what needs it, and how to do without."""


def missing(package: str, error: BaseException) -> InputError:
    """The refusal of work that needs a package which failed to import with this error."""
    need, instead = _NEEDS[package]
    if isinstance(error, ModuleNotFoundError) and error.name == package:
        return InputError(f"{need}, which is not installed; {_how_to_get(package)}. Or {instead}")
    fix = _pip(f"--force-reinstall {package}")
    if package == "gmsh" and sys.platform == "linux":
        fix = _apt(_GMSH_LIBRARIES)
    return InputError(f"{need}, which cannot start ({error}); {fix}. Or {instead}")


def _how_to_get(package: str) -> str:
    is_arm = platform.machine().lower() in ("arm64", "aarch64")
    if is_arm and sys.platform == "win32":
        return f"use a Python for x64, which Windows on Arm also runs, and there {_pip(package)}"
    if is_arm and sys.platform == "linux" and package == "gmsh":
        return f"it has no wheel for Linux on Arm, but {_apt('gmsh')}, and then: gmsh -2 FILE.geo"
    if not is_arm and sys.platform == "darwin" and package == "numba":
        return "on an Intel Mac, use Python 3.13 or earlier, and there " + _pip('"numba<0.63"')
    return _pip(package)


def require(package: str) -> None:
    """Refuse work that needs a package which is not installed, without importing it."""
    if importlib.util.find_spec(package) is None:
        raise missing(package, ModuleNotFoundError(name=package))


def cannot_render() -> str:
    """The warning that PyVista made no pictures."""
    if importlib.util.find_spec("pyvista") is None:
        return f"PyVista is not installed, so matplotlib drew the fields; {_how_to_get('pyvista')}"
    return f"PyVista cannot render on this machine, so matplotlib drew the fields; {_rendering_advice()}"


def _rendering_advice() -> str:
    if sys.platform == "linux":
        return _apt(_OPENGL_LIBRARIES)
    if sys.platform == "win32":
        return "it needs OpenGL 3.2, so update the graphics driver; a remote desktop or virtual machine may have none"
    return "it needs a desktop session, which a login by SSH does not have"


def font_advice() -> str:
    """How to get the letters that pictures lack."""
    if sys.platform == "linux":
        return f"for Japanese {_apt('fonts-noto-cjk')}"
    if sys.platform == "win32":
        return "add the language's supplemental fonts under Optional features in Settings"
    return "add a font that has them in Font Book"


def _pip(arguments: str) -> str:
    return f"run: pip install {arguments}"


def _apt(packages: str) -> str:
    return f"on Debian or Ubuntu run: sudo apt-get install {packages}"
