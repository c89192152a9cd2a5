import os

# On a slow machine a progress bar would appear in a lesson's output, which nbval compares exactly.
os.environ["SIR_TEACH_QUIET"] = "1"
