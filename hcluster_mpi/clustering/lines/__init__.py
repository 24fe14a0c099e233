"""The paper's method: from the harmonic embedding to lines, and from lines to labels."""

from .picked import Lines as Lines  # pickles look for it here
