"""The published comparison of a 5 MW and a 6.2 MW floating turbine."""

from solver.assessment.design import TurbineDesign
from solver.assessment.published import INDICATORS
from solver.assessment.settings import AssessmentSettings, Candidate
from solver.project.project import Project
from solver.studies.examples import floating_5mw
from solver.wind.settings import Climate

# As printed: each indicator's weight times its score.
_FIVE = (6.818, 11.839, 9.672, 6.761, 8.843, 7.241, 7.716, 3.288, 3.170, 3.679, 10.903)
_SIX = (6.491, 12.592, 8.383, 6.013, 7.771, 6.188, 6.616, 2.841, 2.904, 3.323, 11.682)


def build() -> Project:
    base = floating_5mw.build()
    return base.replace(
        name="5 MW versus 6.2 MW",
        notes="The weights, judgements, entered scores and wind climate are published. For "
        "simulated scores, the 5 MW turbine and its spar are NREL's; the 6.2 MW machine is a "
        "placeholder scaled from them to the published power, rotor, hub height and gear ratio. "
        "Both gearboxes, the best and worst values and most of the influence matrix are "
        "placeholders.",
        wind=base.wind.replace(shear=0.2, climate=Climate(shape=1.708, scale=8.426)),
        assessment=AssessmentSettings(
            scores="entered",
            turbines=(
                Candidate(name="5 MW", scores=_scores(_FIVE), is_project=True),
                Candidate(name="6.2 MW", scores=_scores(_SIX), design=_scaled_turbine(base)),
            ),
        ),
    )


def _scores(products: tuple[float, ...]) -> dict[str, float]:
    pairs = zip(INDICATORS, products, strict=True)
    return {indicator.code: product / indicator.weight for indicator, product in pairs}


def _scaled_turbine(base: Project) -> TurbineDesign:
    """The same tip speed on a 152 m rotor, with the load-carrying parts scaled to its torque."""
    blade, aero, turbine = base.blade, base.aero, base.turbine
    tower, nacelle, drivetrain = turbine.tower, turbine.nacelle, turbine.drivetrain
    assert blade and aero and tower and nacelle and turbine.rated_speed and drivetrain.stiffness
    assert blade.chord is not None and tower.diameter is not None
    size, power = 152 / 126, 6.2 / 5
    torque = power * size
    girth = torque ** (1 / 3)
    rise = (tower.height - tower.height[0]) / (tower.height[-1] - tower.height[0]) * (96 - 90)
    return TurbineDesign(
        blade=blade.replace(
            name="6.2 MW placeholder blade",
            source="The NREL 5 MW blade, scaled",
            position=blade.position * size,
            chord=blade.chord * size,
            mass=blade.mass * size**1.3,
            flap_stiffness=blade.flap_stiffness * size**3.5,
            edge_stiffness=blade.edge_stiffness * size**3.5,
        ),
        aero=aero.replace(position=aero.position * size, chord=aero.chord * size),
        turbine=turbine.updated(
            {
                "hub_radius": turbine.hub_radius * size,
                "hub_height": 96.0,
                "overhang": turbine.overhang * size,
                "rated_speed": turbine.rated_speed / size,
                "rated_power": 6.2e6,
                "cut_in": 3.5,
                "controller.minimum_speed": (turbine.controller.minimum_speed or 0) / size,
                "tower.height": tower.height + rise,
                "tower.diameter": tower.diameter * girth,
                "tower.mass": tower.mass * girth**2,
                "tower.fore_aft_stiffness": tower.fore_aft_stiffness * girth**4,
                "tower.side_stiffness": tower.side_stiffness * girth**4,
                "nacelle.mass": nacelle.mass * power,
                "nacelle.hub_mass": nacelle.hub_mass * power,
                "nacelle.yaw_inertia": nacelle.yaw_inertia * power * girth**2,
                "nacelle.hub_inertia": nacelle.hub_inertia * power * size**2,
                "drivetrain.gear_ratio": 107.0,
                "drivetrain.generator_inertia": drivetrain.generator_inertia * power,
                "drivetrain.stiffness": drivetrain.stiffness * torque,
                "drivetrain.damping": drivetrain.damping * torque,
            }
        ),
        offshore=base.offshore.scaled(1.1),
        gearbox=base.gearbox.updated({"high_speed.wheel_teeth": 107}),
        warnings=("This machine is a placeholder, scaled from the NREL 5 MW.",),
    )
