"""The blade's modes on the fullest model that its data allow, and what those data lack."""

from dataclasses import replace

from solver.blade.beam import air_mass, build_beam
from solver.blade.exact.rod_modes import coupled_modes
from solver.blade.modes import Modes, beam_modes
from solver.blade.table import Blade


def full_modes(
    blade: Blade,
    *,
    rotor_speed: float = 0.0,
    hub_radius: float = 0.0,
    root_stiffness: float | None = None,
    air_density: float = 0.0,
    count: int = 6,
) -> Modes:
    """With torsion and the couplings if the blade has `sections`; or else in bending and shear.

    `root_stiffness` [N m/rad] is the stand's. `air_density` [kg/m^3] adds the mass of still air.
    """
    if blade.sections is not None:
        return coupled_modes(
            blade,
            rotor_speed=rotor_speed,
            hub_radius=hub_radius,
            root_stiffness=root_stiffness,
            air_density=air_density,
            count=count,
        )
    beam = build_beam(blade, hub_radius=hub_radius, root_stiffness=root_stiffness)
    if air_density:
        beam = replace(beam, flap_mass=beam.flap_mass + air_mass(blade, beam.nodes, air_density))
    return beam_modes(beam, rotor_speed, count)


def lacking(blade: Blade) -> str:
    """A sentence on the section data that the blade lacks; empty if it lacks none."""
    if blade.sections is None:
        effect = " On a blade this long, that leaves the edge frequency about 1 to 3 % high."
        return (
            "The blade has no torsional stiffness, couplings or offsets of its centres, so it has "
            "no torsion modes and does not twist."
        ) + effect * (blade.length > 90)
    if not blade.has_torsion:
        return (
            "The blade has no torsional stiffness, so it has no torsion modes and does not twist."
        )
    if blade.sections.inertia is None:
        return (
            "The blade has no rotary inertia or centres of mass, so it has no torsion modes, and "
            "its own mass is taken to lie on its reference axis."
        )
    return ""
