"""The verbs. Each is loaded only when it is called."""

VERBS = {
    "inspect": "show what a file contains, what is assumed and what is missing",
    "export": "write the blade as a table or an ElastoDyn file",
    "modes": "mass, centre of gravity and natural frequencies of the blade",
    "steady": "power, thrust and root moment of the rigid rotor in uniform wind",
    "curves": "power, thrust and pitch curves of the controlled turbine, and its frequencies",
    "wind": "synthesise a turbulent wind field",
    "simulate": "the blade's response in time",
    "spectral": "the blade's response in the frequency domain",
    "storm": "the parked blade in a storm, and a sweep for the worst case",
    "clearance": "tower clearance, and the minimum tilt or overhang for a given margin",
    "reliability": "the probability that a load is exceeded",
    "rainflow": "count the cycles of a signal",
    "targets": "target moments for a fatigue test",
    "rig": "evaluate a fatigue-rig layout",
    "plan": "find a fatigue-rig layout",
    "coverage": "damage of all fatigue tests over service damage, round each section",
    "correct": "the smallest change of ballast that corrects a first run on the stand",
    "static": "evaluate or find the pulls of a static test",
    "campaign": "the order, durations and energy of all the tests of a blade",
    "decay": "frequencies and damping from a logged decay or sweep",
    "gauges": "calibrate a station's strain gauges from a static pull",
    "track": "compare applied damage with target damage, from the logs of a running test",
    "float": "the floating turbine in wind and waves",
    "gearbox": "load sharing, stresses, lives and reliability of the gearbox",
    "assess": "score and compare turbines",
    "report": "write the test plan",
}
_OF_THE_TURBINE = (
    *("wind", "steady", "curves", "simulate", "spectral", "storm", "clearance", "reliability"),
    *("float", "gearbox", "assess"),
)


def module_of(verb: str) -> str:
    return f"solver.cli.verbs.{'turbine' if verb in _OF_THE_TURBINE else 'lab'}.{verb}"
