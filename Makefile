# See docs/install.md. PYTHON=... names an interpreter that already has petsc4py and slepc4py.
VENV ?= .venv
SOURCE_VENV ?= .venv-source
OLDEST_ENV ?= .venv-oldest
CONDA_ENV ?= .venv-conda
MPIRUN ?= mpirun
SHELL_SCRIPTS = $(filter-out %.py %/__pycache__,$(wildcard .ci/* jobs/*))

.PHONY: install venv test test-ranks test-slurm test-hosts test-package test-conda test-image test-source test-oldest lint docs demo bench clean
.NOTPARALLEL:

install:
	@bash .ci/install "$(VENV)" dev

venv:
	@bash .ci/install "$(VENV)" --bare

# The runs under mpirun come last and alone, since ranks that lack a core wait on each other.
test: install
ifdef ARGS
	"$(VENV)/bin/python" -m pytest $(ARGS)
else
	"$(VENV)/bin/python" -m pytest --numprocesses 2 --dist loadfile --ignore tests/test_ranks.py
	"$(VENV)/bin/python" -m pytest tests/test_ranks.py
endif

test-ranks: install
	HCLUSTER_ALL_CASES=1 "$(VENV)/bin/python" -m pytest tests/test_ranks.py $(ARGS)

# SLURM's PMIx plugin loads libpmix.so, a name that only the -dev package has.
# Status 75 means that one of SLURM's own daemons crashed, which says nothing of hcluster.
test-slurm: SLURM_TESTS = "$(VENV)/bin/python" -m pytest tests/deployed/test_slurm.py $(ARGS)
test-slurm: install
	@bash .ci/apt-install slurmctld slurmd slurm-client munge libpmix-dev
	$(SLURM_TESTS) || { test $$? = 75 && $(SLURM_TESTS); }

test-hosts: install
	@bash .ci/apt-install iproute2 util-linux mount hostname procps
	"$(VENV)/bin/python" -m pytest tests/deployed/test_hosts.py $(ARGS)

test-package: install
	@bash .ci/apt-install git
	"$(VENV)/bin/python" -m pytest tests/deployed/test_package.py $(ARGS)

test-conda:
	bash .ci/test-conda "$(CONDA_ENV)" $(ARGS)

test-image:
	bash .ci/test-image

test-source:
	bash .ci/build-stack "$(SOURCE_VENV)"
	$(MAKE) test VENV="$(SOURCE_VENV)"

test-oldest:
	bash .ci/build-oldest "$(OLDEST_ENV)"
	micromamba run --prefix "$$(realpath "$(OLDEST_ENV)")" python -m pytest \
		$(or $(ARGS),--ignore tests/test_ranks.py)

lint: install
	"$(VENV)/bin/python" -m ruff check
	"$(VENV)/bin/python" -m ruff format --check
	"$(VENV)/bin/python" -m mypy
	"$(VENV)/bin/shellcheck" $(SHELL_SCRIPTS)

# The gallery's pages are those that the tests left in build/gallery, unless a source has changed.
# The variable hides the theme's notice of its successor, which is no warning about these pages.
docs: export NO_MKDOCS_2_WARNING = 1
docs: install
	@bash .ci/install "$(VENV)" docs
	"$(VENV)/bin/python" -m mkdocs build
	@echo "Open $$PWD/build/site/index.html"

# Open MPI (4, then 5) otherwise refuses root, and two ranks on one core. Other MPIs ignore these.
demo: export OMPI_ALLOW_RUN_AS_ROOT = 1
demo: export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM = 1
demo: export OMPI_MCA_rmaps_base_oversubscribe = 1
demo: export PRTE_MCA_rmaps_default_mapping_policy = :oversubscribe
demo: install
	@mkdir -p demo
	$(MPIRUN) -n 2 "$(VENV)/bin/hcluster" example wedge -o demo/wedge.h5
	"$(VENV)/bin/hcluster" plot -q demo/wedge.h5 -o demo/wedge.png
	"$(VENV)/bin/hcluster" plot -q demo/wedge.h5 -o demo/report.html
	"$(VENV)/bin/python" -c 'import numpy; from hcluster_mpi import gallery; \
		numpy.savetxt("demo/plane.csv", gallery.plane(0), delimiter=",")'
	$(MPIRUN) -n 2 "$(VENV)/bin/hcluster" holes demo/plane.csv -o demo/holes.h5
	"$(VENV)/bin/hcluster" plot -q demo/holes.h5 -o demo/holes.png
	"$(VENV)/bin/hcluster" plot -q demo/holes.h5 -o demo/holes.html
	@echo "Look at holes.png and wedge.png in $$PWD/demo, or open holes.html and report.html there"

bench: install
	@bash .ci/install "$(VENV)" bench
	"$(VENV)/bin/python" -m benchmarks $(ARGS)

clean:
	rm -rf build dist demo *.egg-info .mypy_cache .pytest_cache .ruff_cache
	find hcluster_mpi -name '*.so' -delete
	find hcluster_mpi tests benchmarks -name __pycache__ -prune -exec rm -rf {} +
