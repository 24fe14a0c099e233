"""Run a command, and print its JSON with what crossed between the ranks."""

import io
import json
import logging
import re
import sys
from contextlib import redirect_stdout

from hcluster_mpi.cli import main
from hcluster_mpi.runtime import parallel
from hcluster_mpi.runtime.log import log

pieces, moved, lines = parallel._pieces, [], io.StringIO()
parallel._pieces = lambda array: moved.append(array.nbytes) or pieces(array)
log.addHandler(logging.StreamHandler(lines))
with redirect_stdout(io.StringIO()) as printed:
    main([*sys.argv[1:], "--debug"])
traffic, text = parallel.world().gather(sum(moved)), lines.getvalue()
if traffic:
    regions = re.search(r"halos of (\[.*\]) points in (\[.*\]) rounds", text)
    halos, rounds = map(json.loads, regions.groups()) if regions else ([0], [0])
    left = sum(int(count.replace(",", "")) for count in re.findall(r"rank 0 pairs (\S+)", text))
    found = {"halo": max(halos), "rounds": max(rounds), "left": left, "bytes": max(traffic)}
    print(json.dumps(json.loads(printed.getvalue()) | found))
