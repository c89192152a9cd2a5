"""Models, scenarios, solvers and results. Nothing here imports a widget."""
