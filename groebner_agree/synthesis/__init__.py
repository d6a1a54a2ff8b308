"""Building protocols: design, pole placement, simulation."""
