"""Points and graphs: neighbours, landmarks, orderings and layouts."""
