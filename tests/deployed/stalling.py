"""The command line, in a job's first start too slow for any limit: stalling.py WHEN WORDS"""

import os
import sys
import time
from pathlib import Path

from hcluster_mpi.cli import main
from hcluster_mpi.workflows import checkpoint

keep_embedding = checkpoint.Checkpoint.keep_embedding


def stall(self, embedded):
    if when == "after-checkpoint":
        checkpoint.WORTH_KEEPING_SECONDS = 0.0
        keep_embedding(self, embedded)
    Path(f"stalled-{os.environ['SLURM_PROCID']}").write_text(str(os.getpid()))
    time.sleep(600)


if __name__ == "__main__":
    when = sys.argv.pop(1)
    if "SLURM_RESTART_COUNT" not in os.environ:
        checkpoint.WORTH_KEEPING_SECONDS = float("inf")
        checkpoint.Checkpoint.keep_embedding = stall
    sys.exit(main())
