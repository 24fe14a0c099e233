"""From harmonics to labels."""
