# These install things or start daemons, so they run only by name, as in make test-slurm.
collect_ignore_glob = ["*.py"]
