"""An excavation by finite elements, by both spring methods, and by every rule for limit pressures."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fem.checking.counterpart import Runner
from fem.checking.limits import LIMITS, Limits, diagrams, limits_by_rule, reason
from fem.checking.result import FE
from fem.checking.site_result import METHODS, SiteCheckResult, peaks
from fem.errors import InputError
from fem.model.site import Site
from fem.model.site_parts.keys import soils
from fem.model.site_parts.state import every_state, initial_state
from fem.records.comparison import Comparison
from fem.records.failed_checks import of_each_method, other_warnings
from fem.results.staged import StagedResult

_EXPECTED = {"max_deflection": 0.3, "max_moment": 0.25, "support": 0.3}
"""Springs that have not been fitted are rarely closer to a continuum than this."""
_BEYOND_LIMIT = 0.1  # fraction by which FE's force may pass a rule's limit without a warning
_BEYOND = {
    "back": ("thrust", -1, "below", "a rough wall or arching holds the ground up"),
    "front": ("resistance", 1, "above", "the wall is rough, or a narrow pit confines the soil"),
}
_SPREAD = 0.25  # fraction by which the rules' forces may differ without a warning
_WHY_RULES_DIFFER = (
    "Some leave wall friction out, and some allow for arching. Plane wedges err on the unsafe side, the more so the "
    "rougher the wall; curved slip lines are closest."
)
_DEFINITIONS = (
    "Deflection, moment and support forces are the greatest of all stages. Thrust and resistance are the effective "
    "forces on the two faces in the last stage; a rule gives the least thrust and the greatest resistance, from c and "
    "phi, on the real surface, without strip loads and with the water as on springs."
)


def check_site(site: Site, run: Runner, fineness: float) -> SiteCheckResult:
    runs, left_out = _run_all(site, run, fineness)
    finished = {name: result for name, result in runs.items() if result.status == "ok"}
    limits = limits_by_rule(site)
    for name, rule in limits.items():
        left_out |= {f"{name} {LIMITS[side]}": why for side, why in rule.refusals.items()}
    comparisons = tuple(_comparisons(site, finished))
    warnings = [
        *(f"{name} gives no answer: {why}" for name, why in left_out.items()),
        *_collapse_warnings(runs),
        *_findings(comparisons),
        *_limit_warnings(site, finished.get(FE), limits),
        *_by_method({name: other_warnings(run.warnings, run.failed_checks) for name, run in runs.items()}),
    ]
    own = runs.get(site.method)
    return SiteCheckResult(
        model=site,
        status=own.status if own else "ok",
        message=own.message if own else "",
        warnings=tuple(warnings),
        failed_checks=of_each_method(runs),
        runs=runs,
        comparisons=comparisons,
        left_out=left_out,
        limits=limits,
        method_notes=(_DEFINITIONS,),
    )


def _run_all(site: Site, run: Runner, fineness: float) -> tuple[dict[str, StagedResult], dict[str, str]]:
    runs, left_out, errors = {}, {}, {}
    for method in METHODS:
        finer = {} if fineness == 1 else {"mesh.fineness": fineness * site.mesh.fineness}
        try:
            result = run(method, site.changed({"method": method, **finer}))
        except InputError as error:
            if error.file not in (None, site.source):  # the folder is at fault, not the method
                raise
            left_out[method], errors[method] = reason(error), error
            continue
        assert isinstance(result, StagedResult)
        runs[method] = result
        if result.status != "ok":
            left_out[method] = result.message
    if not runs:
        raise errors[site.method]
    return runs, left_out


def _comparisons(site: Site, finished: Mapping[str, StagedResult]) -> Iterator[Comparison]:
    if FE not in finished:
        return
    fe = peaks(finished[FE])
    for method in (name for name in finished if name != FE):
        own = peaks(finished[method])
        why = " ".join(_reasons(site, finished[FE], finished[method]))
        rows = [
            ("max_deflection", "Deflection", "mm", 1000 * own.max_deflection, 1000 * fe.max_deflection, 2.0),
            ("max_moment", "Moment", "kN·m/m", own.max_moment, fe.max_moment, 1.0),
        ]
        slight = 0.2 * max(fe.supports.values(), default=0)
        rows += [("support", f"Force in {n}", "kN/m", own.supports[n], f, slight) for n, f in fe.supports.items()]
        for kind, quantity, unit, value, found, least in rows:
            row = Comparison(quantity=quantity, unit=unit, value=value, fe=found, least=least, method=method)
            yield replace(row, expected=_EXPECTED[kind], why=why)


def _reasons(site: Site, fe: StagedResult, springs: StagedResult) -> Iterator[str]:
    """What this site's finite elements model, and its springs do not."""
    assert isinstance(springs.model, Site)
    toes = [max(abs(float(w.deflection[-1])) for s in run.stages for w in s.walls.values()) for run in (fe, springs)]
    deflection = peaks(fe).max_deflection
    if toes[0] - toes[1] > 0.2 * deflection:
        yield (
            f"In FE the ground around the toe moves too ({1000 * toes[0]:.0f} mm, against {1000 * toes[1]:.0f} mm), "
            "which springs cannot follow."
        )
    if springs.model.method == "springs-one-sided":
        yield "Its pressure behind is given, so it cannot rise where a support holds the wall back."
        if min(float(stage.wall.deflection[-1]) for stage in springs.stages if stage.wall) < -0.5 * deflection:
            yield "Nor does it hold the toe, which the soil in front pushes away from the pit."
    elif fe.stages[-1].supports:
        yield "Springs do not arch between supports."
    if "rankine" in (springs.stages[-1].springs or {}).get("maximum rule", ()) and any(
        layer.interface.strength for layer in site.layers
    ):
        yield "Rankine's maximum pressure leaves out the wall's roughness; try springs.maximum = \"slipline\"."
    states = every_state(site)
    flowing = (
        state for state, stage in zip(states[1:], fe.stages, strict=True) if stage.seepage and stage.seepage.inflow
    )
    if site.springs.water != "flow" and any(state.back.water != state.front.water for state in flowing):
        yield 'FE has seepage around the toe, and these springs have none; try springs.water = "flow".'
    if not all(state.back.terrain.surface.is_level for state in states):
        yield "Springs carry the slope by plane wedges, and cannot see the ground move with it."
    if not all(state.front.terrain.surface.is_level for state in states):
        yield "On springs a berm's stiffness is a rule of thumb."
    if any(state.back.terrain != states[0].back.terrain for state in states):
        yield "In FE the ground settles and spreads under fill, and carries the wall with it."
    if site.wall.piles:
        yield "FE takes soldier piles as a sheet."
    if any(stage.kh for stage in site.stages):
        yield "Under kh, FE's two walls sway together on their struts; on springs a support's far end stands still."
    if any(layer.drainage == "undrained" for layer in site.layers):
        yield "FE has excess pore pressure in the undrained layers."
    if any(support.free_length for support in site.supports):
        yield "In FE an anchor's grout moves with the ground."
    if any(value is not None for layer in soils(site) for value in (layer.k, layer.Ka, layer.Kp)):
        yield "Only the springs use a layer's k, Ka and Kp."
    yield "A subgrade modulus is no property of the soil: `fem calibrate` fits the springs to FE."


def _findings(comparisons: tuple[Comparison, ...]) -> Iterator[str]:
    """One warning for each method that differs from FE."""
    for method in dict.fromkeys(each.method for each in comparisons):
        if rows := [each for each in comparisons if each.method == method and not each.agrees]:
            listed = ", ".join(f"{each.quantity[0].lower()}{each.quantity[1:]} {each.difference:+.0%}" for each in rows)
            yield f"FE differs from {method} by more than expected: {listed}. {rows[0].why}"


def _collapse_warnings(runs: Mapping[str, StagedResult]) -> Iterator[str]:
    collapsed = [name for name, result in runs.items() if result.status == "collapse"]
    standing = [name for name, result in runs.items() if result.status == "ok"]
    if FE in collapsed and standing:
        yield "Springs stand where FE collapses. They cannot see base heave or a slip below the toe: heed FE."
    elif collapsed and FE in standing:
        yield "FE stands where springs collapse. Their limit pressures may leave out wall friction and arching."


def _limit_warnings(site: Site, fe: StagedResult | None, limits: Mapping[str, Limits]) -> Iterator[str]:
    for side, limit in LIMITS.items():
        forces = {name: rule.faces[side].force for name, rule in limits.items() if side in rule.faces}
        word, sign, beyond, cause = _BEYOND[side]
        # A rule that warns of its own range is left out of both findings.
        in_range = {name: force for name, force in forces.items() if not limits[name].warnings}
        if in_range and max(in_range.values()) > (1 + _SPREAD) * min(in_range.values()):
            low, high = (pick(in_range, key=in_range.__getitem__) for pick in (min, max))
            span = f"{in_range[low]:.0f} ({low}) to {in_range[high]:.0f} ({high})"
            yield f"The rules' {limit} {word} ranges from {span} kN/m. {_WHY_RULES_DIFFER}"
        if fe:
            used = diagrams(fe)[side].force
            if passed := [name for name, force in in_range.items() if sign * (used - force) > _BEYOND_LIMIT * force]:
                if initial_state(site).back.water is not None:
                    cause += ", or where the water is not hydrostatic"
                yield f"FE's {word}, {used:.0f} kN/m, is {beyond} the {limit} of {', '.join(passed)}, as where {cause}."


def _by_method(warnings: Mapping[str, tuple[str, ...]]) -> Iterator[str]:
    """Each warning once, after the methods that gave it."""
    for text in dict.fromkeys(text for texts in warnings.values() for text in texts):
        yield f"{', '.join(name for name, texts in warnings.items() if text in texts)}: {text}"
