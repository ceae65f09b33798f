from solver.response.coupled.integration import march


def advance(run, load=0.0):
    """One step, under this force and moment on the platform."""
    run.machine[0]["platform_load"] = load
    run.check(march(*run.march_inputs, 1))
