from ...runtime.arrays import Floats

def add_pulls(
    cosines: Floats, units: Floats, masses: Floats, rivals: Floats, least: float, means: Floats
) -> None: ...
