# docker build -f docker/Dockerfile -t hcluster .
# docker run --rm --user "$(id -u):$(id -g)" -v "$PWD:/data" hcluster example wedge -o wedge.h5
ARG BASE=debian:12-slim

FROM $BASE AS stack
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
        python3-petsc4py-real python3-slepc4py-real python3-mpi4py openmpi-bin \
        libopenblas0-serial tini \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/*

FROM stack AS build
COPY . /source
ARG EXTRAS=[plot,formats]
# .ci/install adds the compiler, which stays behind in this stage.
RUN bash /source/.ci/install /opt/hcluster --bare \
    && /opt/hcluster/bin/pip install --no-cache-dir "/source$EXTRAS" \
    && find /opt/hcluster/lib -type d -path '*/sklearn/*' -name tests -prune -exec rm -r {} + \
    && find /opt/hcluster/lib -type d -path '*/scipy/*' -name tests -prune -exec rm -r {} +

FROM stack
COPY --from=build /opt/hcluster /opt/hcluster
RUN useradd --uid 1000 --home-dir /tmp --no-create-home hcluster \
    && install --directory --owner hcluster /data
# Any --user can write in this HOME. In a container a rank may not read another's memory, and
# Open MPI would bind the ranks of every container to the same first cores.
ENV PATH=/opt/hcluster/bin:$PATH \
    HOME=/tmp \
    PYTHONNOUSERSITE=1 \
    OMPI_MCA_btl_vader_single_copy_mechanism=none \
    OMPI_MCA_smsc=^cma \
    OMPI_MCA_hwloc_base_binding_policy=none \
    PRTE_MCA_hwloc_default_binding_policy=none
USER 1000:1000
WORKDIR /data
# As process 1, hcluster would ignore Ctrl-C and docker stop.
ENTRYPOINT ["tini", "-s", "--", "hcluster"]
CMD ["--help"]
