"""What a subspace clustering method has to offer."""

from typing import Protocol

from ...runtime.arrays import Floats


class Method(Protocol):
    """A way to find the lines along which the rows of an embedding gather."""

    def find_lines(self, embedding: Floats) -> Floats:
        """Find the lines, their number included.

        Parameters
        ----------
        embedding : ndarray of shape (N, beta)
            The harmonic embedding, in any orthonormal basis.

        Returns
        -------
        ndarray of shape (k, beta)
            A unit vector on each line.
        """
        ...
