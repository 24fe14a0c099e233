"""A label for each point, from the long-lived classes of all low degrees."""
