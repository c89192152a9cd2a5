"""A model's diagram, equations and colours. They take flows, so that a model can import them."""
