"""Design rules for the springs of a wall: subgrade moduli, and active and passive limits."""

import fem

_PAPER = "Nakamura, Suzuki and Hirashima"


@fem.hookimpl
def fem_subgrade_moduli() -> list[fem.ModulusRule]:
    from fem_subgrade import _rules

    return [
        fem.ModulusRule(
            name="nakamura",
            description=f"Behind a wall in clay, by the depth of the rigid base ({_PAPER}); road-bridge in front",
            modulus=_rules.nakamura_modulus,
            caution=_rules.only_for_clay,
            takes_surface=True,
        ),
        fem.ModulusRule(
            name="road-bridge",
            description="(E / 0.3) (B / 0.3)^(-3/4) with B = 10 m, as in Japan's road-bridge specifications",
            modulus=_rules.road_bridge,
            takes_surface=True,
        ),
    ]


@fem.hookimpl
def fem_limit_pressures() -> list[fem.LimitRule]:
    from fem_subgrade import _rules

    return [
        fem.LimitRule(
            name="nakamura",
            description=f"beta sigma_v - 2c in clay, with beta by the type of wall; Rankine's passive ({_PAPER})",
            minimum=_rules.nakamura_active,
            maximum=_rules.rankine_passive,
            caution=_rules.only_for_clay,
            takes_surface=True,
        ),
        fem.LimitRule(
            name="nakamura-stiffness",
            description=f"As nakamura, with beta = 1 - 0.366 / (log10 EI - 3.43) ({_PAPER}, equation 16)",
            minimum=_rules.active_by_stiffness,
            maximum=_rules.rankine_passive,
            caution=_rules.only_for_clay,
            takes_surface=True,
        ),
        fem.LimitRule(
            name="rankine",
            description="Rankine and Resal's active and passive pressures on a smooth wall; with kh, a plane wedge's",
            minimum=_rules.rankine_active,
            maximum=_rules.rankine_passive,
            takes_surface=True,
        ),
    ]
