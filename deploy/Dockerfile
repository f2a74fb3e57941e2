# One image has every program, and PostgreSQL. From the project's root:
#   docker build -f deploy/Dockerfile -t pentone .
# The base must be Debian 12 or 13.
ARG BASE_IMAGE=debian:12-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /src
COPY scripts/install-packages scripts/packages.txt scripts/
RUN scripts/install-packages build package
COPY . .
# scripts/build-image puts a compiler's cache here. Without one, everything is compiled.
RUN CCACHE_DIR=/src/.ccache scripts/package

FROM ${BASE_IMAGE}
COPY --from=build /src/build/pentone.deb /src/deploy/prepare-image /tmp/
RUN /tmp/prepare-image /tmp/pentone.deb
USER 7400:7400
WORKDIR /var/lib/pentone
ENTRYPOINT ["pentone-entrypoint"]
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s CMD ["pentone-health"]
