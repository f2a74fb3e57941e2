# A host for scripts/check-systemd: systemd, the package and a rig.
ARG BASE_IMAGE
FROM ${BASE_IMAGE}
ENV DEBIAN_FRONTEND=noninteractive container=docker
RUN apt-get update -qq && apt-get install -y -q --no-install-recommends systemd sudo libhamlib-utils
COPY pentone.deb /root/
RUN apt-get install -y -q --no-install-recommends /root/pentone.deb
STOPSIGNAL SIGRTMIN+3
CMD ["/lib/systemd/systemd"]
