"""What a user can ask of the spring wall."""

import numpy as np
import pytest
from support.models import example, stages_of
from support.springs import face, springs

import fem
from fem.excavation.springs.pressures.scope import BUILT_IN_MODELS
from fem.hooks import registry

PROPPED = [{"dig": 2}, {"install": ["S"], "dig": 5}]
CLAY = [{"top": 0, "gamma": 17, "c": 30, "E": 15000, "nu": 0.45, "K0": 0.8}]


@pytest.mark.parametrize("method", ["springs", "springs-one-sided"])
def test_every_stage_is_in_equilibrium_and_within_its_limits(method):
    strips = [{"pressure": 40, "setback": 1, "width": 2}]
    pit = example("preloaded-pit").changed({"method": method, "stages.2.strips": strips, "supports.1.angle": 20})
    for stage in stages_of(pit):
        wall, net = stage.wall, stage.wall.pressure_back - stage.wall.pressure_front
        held = [(s.depth, stage.supports.get(s.name, 0) * np.cos(np.radians(s.angle))) for s in pit.supports]
        assert np.trapezoid(net, wall.depth) == pytest.approx(sum(force for _, force in held), abs=0.01)
        assert np.trapezoid(net * wall.depth, wall.depth) == pytest.approx(sum(z * f for z, f in held), abs=0.5)
        for own in (face(stage, "back"), face(stage, "front")):
            assert (own["minimum"] - 1e-9 <= own["pressure"]).all() and (own["pressure"] <= own["maximum"] + 1e-9).all()


def test_a_load_that_comes_and_goes_leaves_the_wall_deflected():
    dug, loaded, unloaded = stages_of(springs({"stages": [{"dig": 3}, {"surcharge": 20}, {"surcharge": 0}]}))
    assert 1.3 * dug.max_deflection < unloaded.max_deflection < loaded.max_deflection


def test_a_new_modulus_alone_moves_nothing():
    zone = {"name": "Z", "type": "quicklime", "top": 5, "bottom": 10, "c": 60, "k": 1e6}
    stiff = [CLAY[0] | {"c": 60}]
    settings = {"layers": stiff, "improvements": [zone], "stages": [*PROPPED, {"install": ["Z"]}]}
    _, before, after = stages_of(springs(settings))
    assert face(after, "front")["modulus"].min() > 100 * face(before, "front")["modulus"].max()
    assert after.wall.deflection == pytest.approx(before.wall.deflection, abs=1e-10)


def test_a_preload_is_a_force_while_jacked_and_a_spring_afterwards():
    stages = [{"dig": 2}, {"install": ["S"]}, {"dig": 5}]
    _, jacked, dug = stages_of(springs({"supports.0.preload": 30, "stages": stages}))
    at_strut = [np.interp(1, stage.wall.depth, stage.wall.deflection) for stage in (jacked, dug)]
    assert jacked.supports["S"] == pytest.approx(30)
    assert dug.supports["S"] == pytest.approx(30 + 5e4 * (at_strut[1] - at_strut[0]))
    together = stages_of(springs({"supports.0.preload": 30}))[-1]
    assert together.wall.deflection == pytest.approx(dug.wall.deflection, abs=1e-9)


def test_a_strut_goes_slack_and_closes_its_gap_before_it_bears_again():
    jack = {"name": "J", "depth": 0.5, "stiffness": 1e3, "preload": 120}
    stages = [*PROPPED, {"install": ["J"]}, {"remove": ["J"]}]
    strut = {"name": "S", "depth": 1, "stiffness": 5e4}
    first, _, slack, again = stages_of(springs({"layers": CLAY, "supports": [strut, jack], "stages": stages}))
    moved = np.interp(1, again.wall.depth, again.wall.deflection - first.wall.deflection)
    assert slack.supports["S"] == 0
    assert again.supports == {"S": pytest.approx(5e4 * moved)} and moved > 0


def test_removing_the_only_strut_leaves_a_cantilever_or_a_collapse():
    removal = {"stages": [*PROPPED, {"remove": ["S"]}]}
    removed = stages_of(springs(removal | {"wall.length": 11}))[-1]
    above = face(removed, "back")
    at_base = np.trapezoid(*(a[above["depth"] <= 5] for a in (above["minimum"] * (5 - above["depth"]), above["depth"])))
    assert not removed.supports
    assert np.interp(5, removed.wall.depth, removed.wall.moment) == pytest.approx(-at_base, rel=0.002)
    fallen = fem.run(springs(removal | {"wall.length": 7}))
    assert (fallen.status, len(fallen.stages)) == ("collapse", 2)


def test_a_support_yields_at_its_capacity_and_says_so():
    result = fem.run(springs({"supports.0.capacity": 15}))
    assert result.stages[-1].supports["S"] == pytest.approx(15)
    assert any("capacity" in warning for warning in result.warnings)


def test_quicklime_raises_the_strength_and_keeps_a_layers_own_coefficients():
    zone = {"name": "Z", "type": "quicklime", "top": 5, "bottom": 8}
    layers = [{"top": 0, "gamma": 17, "c": 30, "Kp": 1.21, "k": 3000}]
    front = face(stages_of(springs({"layers": layers, "improvements": [zone]}))[-1], "front")
    for where, c, k in ((front["depth"] < 8, 60, 6000), (front["depth"] > 8, 30, 3000)):
        assert front["maximum"][where] == pytest.approx(1.21 * front["vertical stress"][where] + 2.2 * c)
        assert front["modulus"][where] == pytest.approx(k)


def test_a_slab_that_crushes_keeps_only_rankines_friction_and_fails_a_check():
    pit = example("improved-ground")
    sound, crushed = (fem.run(pit.changed({"improvements.1.c": c})) for c in (300, 40))
    assert not any("crushed" in warning for warning in sound.warnings)
    assert sum("crushed" in warning for warning in crushed.warnings) == 1
    first, *_, last = ([(f.check, f.member, f.stage) for f in stage.failed_checks] for stage in crushed.stages)
    assert (first, last) == ([], [("crushing", pit.improvements[1].name, crushed.stages[-1].name)])
    assert crushed.stages[-1].max_deflection > 1.2 * sound.stages[-1].max_deflection
    front = face(crushed.stages[-1], "front")
    top = front["depth"] < 10.5
    assert front["maximum"][top] == pytest.approx(np.tan(np.radians(62.5)) ** 2 * front["vertical stress"][top])


def test_the_one_sided_wall_carries_the_given_pressure():
    given = [[0, 10], [3, 10], [3, 55], [10, 55]]
    wall = stages_of(springs({"method": "springs-one-sided", "springs.pressure": given}))[-1].wall
    assert wall.pressure_back[wall.depth < 2.9] == pytest.approx(10)
    assert wall.pressure_back[wall.depth > 3.1] == pytest.approx(55)


def test_the_default_rules_suit_each_layer_and_are_named():
    stage = stages_of(example("preloaded-pit").changed({"layers.0.k": 3000}))[-1]
    back = face(stage, "back")
    rules = [
        tuple(back[f"{q} rule"][back["depth"] > z][0] for q in ("modulus", "minimum", "maximum")) for z in (1, 9, 18)
    ]
    assert rules == [
        ("layer", "slipline", "slipline"),
        ("nakamura", "nakamura", "rankine"),
        ("road-bridge", *["slipline"] * 2),
    ]


@pytest.mark.parametrize("limit", ["minimum", "maximum"])
def test_every_limit_rule_can_be_named_and_gives_rankine_on_a_smooth_wall(limit):
    names = [rule.name for rule in registry().limits.values() if getattr(rule, limit) and "nakamura" not in rule.name]
    assert len(names) >= 3
    for name in names:
        back = face(stages_of(springs({f"springs.{limit}": name, "layers.0.interface.strength": 0}))[-1], "back")
        assert set(back[f"{limit} rule"]) == {name}
        assert back[limit] == pytest.approx(back["vertical stress"] * (3 if limit == "maximum" else 1 / 3), rel=0.005)


def test_every_modulus_rule_can_be_named():
    for rule in registry().moduli.values():
        front = face(stages_of(springs({"springs.modulus": rule.name}))[-1], "front")
        assert set(front["modulus rule"]) == {rule.name} and (front["modulus"] > 0.05 * 3e4).all()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"springs.minimum": "nakamura"}, "for clay"),
        ({"layers.0.drainage": "undrained"}, "as drained"),
        ({"layers.0.residual": {"phi": 20}}, "residual"),
        ({"stages.1.safety": True}, "no factor of safety"),
        ({"layers.0.model": "drucker-prager", "layers.0.cone": "extension"}, "cone"),
        ({"layers.0.interface.kn": 1e4}, "kn and ks"),
        ({"layers.0.interface.opens": False}, "opens"),
        ({"layers.0.Ka": 0.3, "stages.1.kh": 0.1}, "static values"),
        ({"stages.1.kh": -0.1}, "negative kh"),
        ({"method": "springs-one-sided", "springs.pressure": [[0, 20]], "stages.1.surcharge": 5}, "not added"),
    ],
)
def test_what_springs_leave_out_is_said(settings, words):
    assert any(words in warning for warning in fem.run(springs(settings)).warnings)
    assert not any(words in warning for warning in fem.run(springs()).warnings)


def test_a_plugins_soil_model_is_checked_and_warned_of(monkeypatch):
    assert {name for name, package in registry().soil_models.packages.items() if "staging" in package} == {
        *BUILT_IN_MODELS
    }
    model = fem.SoilModel(name="own", description="", constants=None, update=None, parameters=("m",))
    monkeypatch.setitem(registry().soil_models, "own", model)
    with pytest.raises(fem.InputError, match=r"parameters\.m"):
        fem.run(springs({"layers.0.model": "own"}))
    result = fem.run(springs({"layers.0.model": "own", "layers.0.parameters.m": 1}))
    assert any("'own'" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"springs.minimum": "slip-lines"}, "did you mean 'slipline'"),
        ({"layers.0.model": "mohr-colomb"}, "did you mean 'mohr-coulomb'"),
        ({"layers.0.parameters.m": 1}, "parameter"),
        ({"springs.factors.layers": {"layer1": 2}}, "did you mean 'layer 1'"),
        ({"layers": [{"top": 0, "gamma": 18, "phi": 30}]}, "give k, E or the blow count"),
    ],
)
def test_bad_springs_are_refused(settings, message):
    with pytest.raises(fem.InputError, match=message):
        fem.run(springs(settings))


def test_factors_scale_what_they_name():
    factors = {"back_above": 2, "back_below": 3, "front": 4, "front_toe": 1, "first_dig": 5, "layers": {"layer 1": 0.5}}
    factors |= {"minimum": 0.9, "maximum": 1.2}
    plain, scaled = stages_of(springs()), stages_of(springs({"springs.factors": factors}))
    back, front = (face(scaled[1], side)["modulus"] / face(plain[1], side)["modulus"] for side in ("back", "front"))
    assert [back[0], back[-1], front[0], front[-1]] == pytest.approx([1, 1.5, 2, 0.5])
    assert face(scaled[0], "back")["modulus"][0] == pytest.approx(5 * face(plain[0], "back")["modulus"][0])
    for side, limit in (("back", "minimum"), ("front", "maximum")):
        assert face(scaled[1], side)[limit] == pytest.approx(factors[limit] * face(plain[1], side)[limit])


def test_a_design_force_adds_the_arched_load_of_equation_6():
    result = fem.run(example("braced-excavation").changed({"method": "springs"}))
    before, after = (np.interp(11, stage.wall.depth, stage.wall.pressure_back) for stage in result.stages[2:4])
    peak = max(stage.supports.get("S3", 0) for stage in result.stages)
    assert before > after
    assert result.design_forces["S3"] == pytest.approx(peak + 0.88 * (before - after) * 3)


def test_a_resumed_run_ends_as_a_whole_one(tmp_path):
    pit = example("improved-ground").changed({"improvements.1.c": 40, "supports.1.preload": 80})

    class Stop(fem.Watcher):
        def stage_finished(self, so_far, checkpoint):
            if len(so_far.stages) == 3:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fem.run(pit, tmp_path, plots=False, watcher=Stop())
    resumed, whole = fem.run(pit, tmp_path, plots=False, resume=True), fem.run(pit)
    assert resumed.stages[-1].wall.deflection == pytest.approx(whole.stages[-1].wall.deflection, abs=1e-12)
    assert resumed.design_forces == pytest.approx(whole.design_forces)
    assert resumed.methods() == whole.methods()


def test_passive_used_counts_only_the_horizontal_part_of_an_anchors_capacity():
    def used(angle, capacity):
        anchor = {"name": "S", "type": "anchor", "depth": 1, "stiffness": 5e4, "angle": angle, "capacity": capacity}
        return stages_of(springs({"supports": [anchor]}))[-1].passive_used

    assert used(45, 20) == pytest.approx(used(0, 20 / 2**0.5))
    assert used(45, 20) > 1.05 * used(0, 20)


def test_the_top_strut_takes_the_arched_load_from_the_ground_to_halfway_to_the_next():
    struts = [{"name": name, "depth": depth, "stiffness": 5e4} for name, depth in (("S", 1.5), ("T", 4.5))]
    result = fem.run(springs({"layers": CLAY, "supports": struts, "stages": [*PROPPED, {"install": ["T"], "dig": 6}]}))
    before, after = (np.interp(5, stage.wall.depth, stage.wall.pressure_back) for stage in result.stages[:2])
    peak = max(stage.supports["S"] for stage in result.stages[1:])
    assert before > after + 1
    assert result.design_forces["S"] == pytest.approx(peak + 0.88 * (before - after) * 3)
