"""The methods that follow a scenario through time."""
