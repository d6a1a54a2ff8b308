"""Questions about a graph: survey, repair, atlas."""
