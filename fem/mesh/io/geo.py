"""The child process that meshes a `.geo` script with gmsh and saves it as a binary `.msh`."""

import re
import sys
from pathlib import Path
from typing import Any

from fem import platforms
from fem.errors import InputError
from fem.mesh.io.child import serve
from fem.mesh.io.geo_copies import readable_script
from fem.mesh.io.geo_log import append_log

_ONE_THREAD = {"General.NumThreads": 1, "Mesh.MaxNumThreads1D": 1, "Mesh.MaxNumThreads2D": 1}  # for the same mesh
_SAVING = {
    "Mesh.MshFileVersion": 4.1,
    "Mesh.Format": 1,
    "Mesh.Binary": 1,
    "Mesh.SaveAll": 1,
    "Mesh.SaveParametric": 0,
    "Mesh.PartitionSplitMeshFiles": 0,
}


def mesh_script(path: Path, target: Path) -> None:
    script = readable_script(path, target.parent)
    gmsh = _start()
    try:
        gmsh.open(str(script))
        if gmsh.model.getEntities(3):
            raise InputError("is a 3-D geometry, but the analysis is plane strain; draw a plane section of it")
        surfaces = gmsh.model.getEntities(2)
        if not surfaces:
            raise InputError("has no surface to mesh; add a Plane Surface")
        _set(gmsh, _ONE_THREAD)
        if _unmeshed(gmsh, surfaces):  # a script may have made and refined its own mesh
            gmsh.model.mesh.generate(2)
        if unmeshed := _unmeshed(gmsh, surfaces):
            raise InputError(
                f"gmsh put no cells in surface {unmeshed[0]}; check that its curves close and do not cross"
            )
        _set(gmsh, _SAVING)
        gmsh.write(str(target))
        append_log(target, _warnings(gmsh, script))
    except InputError as error:
        raise InputError("\n  ".join([error.problem, *_warnings(gmsh, script)[:3]])) from None
    except Exception as error:  # gmsh raises nothing narrower
        problem = f"gmsh cannot mesh it: {_placed(str(error), script)}; fix the script"
        raise InputError("\n  ".join([problem, *_warnings(gmsh, script)[:3]])) from None


def _start() -> Any:
    sys.modules["numpy"] = None  # type: ignore[assignment]  # gmsh does without it, and starts sooner
    try:
        import gmsh

        gmsh.initialize(readConfigFiles=False, interruptible=False)
    except (ImportError, OSError, AttributeError) as error:
        raise platforms.missing("gmsh", error) from None
    _set(gmsh, {"General.Terminal": 0, "General.NoPopup": 1, "General.Verbosity": 2})  # errors and warnings
    gmsh.logger.start()
    return gmsh


def _warnings(gmsh: Any, script: Path) -> list[str]:
    try:
        lines = gmsh.logger.get()
    except UnicodeDecodeError:
        return ["its warnings cannot be shown, as they quote text that is not UTF-8; save the script as UTF-8"]
    return [_placed(line.removeprefix("Warning: "), script) for line in lines if line.startswith("Warning")]


def _placed(finding: str, script: Path) -> str:
    """With no folder in it, as that may be a temporary one. An included file keeps its name."""
    return re.sub(r"'[^']*[/\\]([^'/\\]*', line)", r"'\1", finding.replace(f"'{script}', ", ""))


def _set(gmsh: Any, options: dict[str, Any]) -> None:
    for name, value in options.items():
        gmsh.option.setNumber(name, value)


def _unmeshed(gmsh: Any, surfaces: list[tuple[int, int]]) -> list[int]:
    return [tag for dim, tag in surfaces if not gmsh.model.mesh.getElementTypes(dim, tag)]


if __name__ == "__main__":
    serve(mesh_script)
