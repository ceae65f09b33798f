"""The stages that lead from a problem to a plan."""
