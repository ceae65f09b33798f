from solver.response.coupled.integration import integrate_turbine


def advance(run, load=0.0):
    """One step, under this force and moment on the platform."""
    run.machine[0]["platform_load"] = load
    run.check(integrate_turbine(*run.kernel_inputs, 1))
