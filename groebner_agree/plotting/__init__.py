"""Drawing from plain names and arrays. matplotlib is imported only when something is drawn."""
