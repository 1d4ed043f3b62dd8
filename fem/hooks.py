"""The plugin interface: what a plugin can provide, the hook specifications, and the registry."""

from __future__ import annotations

import functools
import importlib
import importlib.metadata
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

import pluggy

from fem.errors import InputError, unknown
from fem.materials.law import SoilModel

if TYPE_CHECKING:
    from fem.arrays import Floats
    from fem.model.face import WallFace
    from fem.model.fe import FEModel
    from fem.model.schema import Model
    from fem.records.comparison import Comparison
    from fem.results.result import Result
    from fem.results.staged import StagedResult, Watcher
    from fem.results.study import Study

hookimpl = pluggy.HookimplMarker("fem")
_hookspec = pluggy.HookspecMarker("fem")

_DISTRIBUTION = "doatsu-fem"
_BUILT_IN = ("fem.staging.plugin", "fem.excavation.plugin")


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """A value of the key `analysis`: the keys that it takes and the function that solves them."""

    name: str
    description: str
    model: type[Model]
    solve: Callable[[Any], Result]
    """Takes an instance of `model`. Raises `InputError` for a problem that has no solution."""
    examples: Mapping[str, Path] = field(default_factory=dict)
    """Starter files for `fem new`, by name. The first line of each is a comment that describes it."""


class _WatchedSolve(Protocol):
    def __call__(self, model: Any, watcher: Watcher | None = None, /) -> Result: ...


@dataclass(frozen=True, kw_only=True)
class WatchedAnalysis(Analysis):
    """An analysis that reports its stages as they finish."""

    solve: _WatchedSolve


@dataclass(frozen=True, kw_only=True)
class LimitRule:
    """The active (`minimum`) and passive (`maximum`) limits of horizontal effective pressure, in kPa along a face."""

    name: str
    description: str
    minimum: Callable[[WallFace], Floats] | None = None
    maximum: Callable[[WallFace], Floats] | None = None
    caution: Callable[[WallFace], str | None] | None = None
    """A warning for the user, if the rule is out of its range on this face."""
    takes_surface: bool = False
    """Whether it may be given a face with a `surface`. If not, it is refused beside shaped ground."""


@dataclass(frozen=True, kw_only=True)
class ModulusRule:
    """The horizontal subgrade modulus, in kN/m³ at each point of a face."""

    name: str
    description: str
    modulus: Callable[[WallFace], Floats]
    caution: Callable[[WallFace], str | None] | None = None
    """A warning for the user, if the rule is out of its range on this face."""
    takes_surface: bool = False
    """Whether it may be given a face with a `surface`. If not, it is refused beside shaped ground."""


@dataclass(frozen=True, kw_only=True)
class SurchargeRule:
    """The horizontal pressure that a strip load adds to a face at rest."""

    name: str
    description: str
    pressure: Callable[[WallFace, float, float], Floats]
    """Takes the face, the strip's setback and its width; gives kPa for each kPa on the strip."""
    takes_surface: bool = False
    """Whether it may be given a face with a `surface`. If not, it is refused beside shaped ground."""


@dataclass(frozen=True, kw_only=True)
class Counterpart:
    """The finite-element model that matches a plugin's problem, for `fem check`."""

    name: str
    """The name of the analysis."""
    description: str
    model: Callable[[Any, float], FEModel]
    """Takes the analysis's result and a fineness, where 2 halves every element. Raises `InputError` if none matches."""
    compare: Callable[[Any, StagedResult], Sequence[Comparison]]
    """Takes the analysis's result and the finite-element one, which may have collapsed."""
    slip_lines: Callable[[Any], Sequence[Floats]] | None = None
    """The analysis's slip lines, as rows of x and y in the model, drawn over the finite elements' mechanism."""


class _Hooks:
    """Each hook returns a list. Its entries are chosen by name, so the order of calls never matters."""

    @_hookspec
    def fem_analyses(self) -> Iterable[Analysis] | None:
        """Analyses."""

    @_hookspec
    def fem_limit_pressures(self) -> Iterable[LimitRule] | None:
        """Rules for `springs.minimum` and `springs.maximum`."""

    @_hookspec
    def fem_subgrade_moduli(self) -> Iterable[ModulusRule] | None:
        """Rules for `springs.modulus`."""

    @_hookspec
    def fem_surcharge_pressures(self) -> Iterable[SurchargeRule] | None:
        """Rules for `springs.surcharge`."""

    @_hookspec
    def fem_soil_models(self) -> Iterable[SoilModel] | None:
        """Values of a material's `model`."""

    @_hookspec
    def fem_counterparts(self) -> Iterable[Counterpart] | None:
        """Finite-element models for `fem check`."""

    @_hookspec
    def fem_studies(self) -> Iterable[type[Study]] | None:
        """Subclasses of `Study`, for `fem study`."""


class _StudyEntry:
    """A subclass of `Study`, with the name and description that it declares."""

    def __init__(self, model: type[Study]) -> None:
        from fem.results.study import Study

        if not (isinstance(model, type) and issubclass(model, Study)) or inspect.isabstract(model):
            raise TypeError("fem_studies must return a list of subclasses of fem.Study that define jobs and findings")
        self.model = model
        self.name: str = model.model_fields["analysis"].default
        self.description = (model.__doc__ or "").strip().partition("\n")[0]
        if not isinstance(self.name, str):
            raise TypeError(f'{model.__name__} has no name; give it the field analysis: str = "NAME"')


class _Named(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def description(self) -> str: ...


_Entry = TypeVar("_Entry", bound=_Named)


class NamedRegistry(dict[str, _Entry], Generic[_Entry]):
    """All entries of one kind by name, and the package that each comes from."""

    def __init__(self, kind: str, broken: Mapping[str, str]) -> None:
        self.kind = kind
        self.packages: dict[str, str] = {}
        self._broken = broken

    def add(self, entry: _Entry, package: str) -> None:
        if entry.name in self:
            rivals = " and ".join(sorted([self.packages[entry.name], package]))
            raise InputError(f"{rivals} both offer the {self.kind} '{entry.name}'; uninstall one of them")
        self[entry.name] = entry
        self.packages[entry.name] = package

    def named(self, name: str, key: str | None = None) -> _Entry:
        if name in self:
            return self[name]
        error = unknown(self.kind, name, sorted(self), key)
        skipped = "".join(f" (plugin {plugin} is broken: {why})" for plugin, why in self._broken.items())
        raise InputError(error.problem + skipped, key)


class Registry:
    """What the installed plugins provide. A plugin that fails is named in `broken` and skipped."""

    def __init__(self, plugins: Mapping[str, Callable[[], object]]) -> None:
        self.broken: dict[str, str] = {}
        self._manager = pluggy.PluginManager("fem")
        self._manager.add_hookspecs(_Hooks)
        for package, load in plugins.items():
            try:
                self._manager.register(load(), name=package)
                self._manager.check_pending()
            except (Exception, SystemExit) as error:
                self._skip(package, error)

    @functools.cached_property
    def analyses(self) -> NamedRegistry[Analysis]:
        return self._collect("fem_analyses", "analysis", Analysis)

    @functools.cached_property
    def limits(self) -> NamedRegistry[LimitRule]:
        return self._collect("fem_limit_pressures", "limit pressure", LimitRule)

    @functools.cached_property
    def moduli(self) -> NamedRegistry[ModulusRule]:
        return self._collect("fem_subgrade_moduli", "subgrade modulus", ModulusRule)

    @functools.cached_property
    def surcharges(self) -> NamedRegistry[SurchargeRule]:
        return self._collect("fem_surcharge_pressures", "surcharge pressure", SurchargeRule)

    @functools.cached_property
    def soil_models(self) -> NamedRegistry[SoilModel]:
        return self._collect("fem_soil_models", "soil model", SoilModel)

    @functools.cached_property
    def counterparts(self) -> NamedRegistry[Counterpart]:
        return self._collect("fem_counterparts", "FE counterpart", Counterpart)

    @functools.cached_property
    def studies(self) -> NamedRegistry[_StudyEntry]:
        return self._collect("fem_studies", "study", _StudyEntry, wrap=_StudyEntry)

    def _collect(
        self, hook: str, kind: str, expected: type[_Entry], wrap: Callable[[Any], _Entry] = lambda entry: entry
    ) -> NamedRegistry[_Entry]:
        entries = NamedRegistry[_Entry](kind, self.broken)
        # Plugins are called one by one, so that a failure names its plugin and does not affect the others.
        for implementation in getattr(self._manager.hook, hook).get_hookimpls():
            try:
                returned = list(map(wrap, implementation.function() or ()))
                if not all(isinstance(entry, expected) for entry in returned):
                    raise TypeError(f"{hook} must return a list of fem.{expected.__name__}")
            except Exception as error:
                self._skip(implementation.plugin_name, error)
                continue
            for entry in returned:
                entries.add(entry, implementation.plugin_name)
        return entries

    def _skip(self, package: str, error: BaseException) -> None:
        self.broken[package] = f"{type(error).__name__}: {error}"
        if self._manager.has_plugin(package):
            self._manager.unregister(name=package)


@functools.cache
def registry() -> Registry:
    """The built-in analyses, and every plugin with an entry point in the group `fem`."""
    plugins: dict[str, Callable[[], object]] = {
        f"{module} ({_DISTRIBUTION})": functools.partial(importlib.import_module, module) for module in _BUILT_IN
    }
    for entry in importlib.metadata.entry_points(group="fem"):
        plugins[f"{entry.value} ({entry.dist.name if entry.dist else entry.name})"] = entry.load
    return Registry(plugins)
