"""What lies on a complex: flows, vector fields, paths, and the places of its vertices."""
