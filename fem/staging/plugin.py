"""The `fe` analysis and the built-in soil models, offered through the same hooks as any plugin's."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from fem.hooks import Analysis, WatchedAnalysis, hookimpl
from fem.model.fe import FEModel

if TYPE_CHECKING:
    from fem.materials.law import SoilModel
    from fem.results.staged import StagedResult, Watcher


def _solve(model: FEModel, watcher: Watcher | None = None) -> StagedResult:
    from concurrent.futures import ThreadPoolExecutor

    from fem.staging.setup.meshing import mesh_of

    # gmsh meshes a script in a process of its own, in about the time that it takes to import the engine.
    with ThreadPoolExecutor(1) as pool:
        mesh = pool.submit(mesh_of, model)
        from fem.staging.analysis import StagedAnalysis
    return StagedAnalysis(model, mesh.result()).run(watcher)


@hookimpl
def fem_analyses() -> list[Analysis]:
    here = Path(__file__).parent
    # A wheel holds the repository's meshes/ in this package; a checkout has it at its top.
    meshes = here / "meshes" if (here / "meshes").is_dir() else here.parents[1] / "meshes"
    examples = {path.stem: path for folder in (here / "examples", meshes) for path in sorted(folder.glob("*.toml"))}
    description = "Staged finite elements on any gmsh mesh"
    return [WatchedAnalysis(name="fe", description=description, model=FEModel, solve=_solve, examples=examples)]


@hookimpl
def fem_soil_models() -> list[SoilModel]:
    from fem.materials.built_in import SOIL_MODELS

    return SOIL_MODELS
