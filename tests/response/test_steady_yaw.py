import solver


def test_steady_loads_are_for_a_head_on_wind():
    project = solver.open_source("example:nrel-5mw").project.updated(
        {"response.load_model": "drag", "operation.rotor_speed": 1.0, "operation.pitch": 0.0}
    )
    head_on, yawed = (solver.steady(project.updated({"wind.yaw_error": y})) for y in (0.0, 0.5))
    assert (yawed.thrust, yawed.root_out_of_plane) == (head_on.thrust, head_on.root_out_of_plane)
