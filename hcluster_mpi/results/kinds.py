"""The kinds of result that can be stored, drawn and exported."""

from .clustering import Clustering
from .flow import Flow
from .holes import Holes
from .paths import Paths

AnyResult = Clustering | Holes | Flow | Paths
