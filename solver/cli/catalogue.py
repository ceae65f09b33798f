"""The verbs. Each is loaded only when it is called."""

VERBS = {
    "inspect": "show what a file holds, what is assumed and what is missing",
    "export": "write the blade as a table or an ElastoDyn file",
    "modes": "mass, centre of gravity and natural frequencies of the blade",
    "steady": "power, thrust and root moment of the rigid rotor in uniform wind",
    "wind": "synthesise a turbulent wind field",
    "simulate": "the blade's response in time",
    "spectral": "the blade's response in the frequency domain",
    "storm": "the parked blade in a storm, and a sweep for the worst case",
    "clearance": "the gap to the tower, and the least tilt or overhang for a margin",
    "reliability": "the probability that a load is exceeded",
    "rainflow": "count the cycles of a signal",
    "targets": "target moments for a fatigue test",
    "rig": "evaluate a fatigue-rig layout",
    "plan": "find a fatigue-rig layout",
    "decay": "frequencies and damping from a logged decay or sweep",
    "gauges": "calibrate a station's strain gauges from a static pull",
    "track": "applied against target damage from a running test's logs",
    "float": "the floating turbine in wind and waves",
    "assess": "score and compare turbines",
    "report": "write the test plan",
}
