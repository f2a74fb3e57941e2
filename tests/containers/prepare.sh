# shellcheck shell=bash
# What the checks on real containers share. They source it in the project's root.
#
# It lays a network for them, with no way out. This host is two hosts on it, by two addresses, and a
# network namespace is a third, which stands for everything outside the containers.

export PENTONE_LAN=198.18.74 PENTONE_HOST_PID=$$
lan=pentone-check

# Prints why the checks cannot run here, if they cannot.
obstacle() {
  if ! timeout 20 docker info > /dev/null 2>&1; then
    echo "no Docker engine answers"
  elif ((EUID != 0)); then
    echo "it needs root, to make a network namespace"
  elif ! has_compose && ! command -v micromamba > /dev/null; then
    echo "Docker has no Compose 2, and there is no micromamba to install it with"
  fi
}

# usage: require_engine SCRIPT [STATUS]
# Ends the script, by default as a failure, if the checks cannot run here.
require_engine() {
  local why
  why=$(obstacle)
  [[ $why ]] || return 0
  echo "$1: skipped, because $why"
  exit "${2:-1}"
}

has_compose() { docker compose version > /dev/null 2>&1; }

# Debian 12 has only Compose 1. This takes version 2 from conda-forge, for this script alone.
provide_compose() {
  has_compose && return
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/pentone-compose
  [[ -x $folder/bin/docker-compose ]] ||
    micromamba create --quiet --yes --prefix "$folder" --channel conda-forge 'docker-compose>=2,<3'
  export DOCKER_CONFIG=$folder/docker
  mkdir -p "$DOCKER_CONFIG/cli-plugins"
  ln -sf "$folder/bin/docker-compose" "$DOCKER_CONFIG/cli-plugins"
}

# Also what a run that was killed has left.
clear_away() {
  docker ps --all --quiet --filter "name=^$lan-" | xargs -r docker rm --force --volumes > /dev/null
  docker network ls --quiet --filter "name=^$lan-" | xargs -r docker network rm > /dev/null
  docker volume ls --quiet --filter "name=^$lan-" | xargs -r docker volume rm > /dev/null
  ip link delete $lan 2> /dev/null || true
  ip netns delete $lan 2> /dev/null || true
}

prepare() {
  trap 'chown -R --reference=. build' EXIT
  scripts/install-packages build run test containers
  scripts/build programs python_stubs
  provide_compose
  # The checks have the same names and ports, so they take turns.
  exec 9> /run/lock/$lan
  flock 9
  clear_away
  trap 'clear_away; chown -R --reference=. build' EXIT
  ip netns add $lan
  ip link add $lan type veth peer name eth0 netns $lan
  ip address add $PENTONE_LAN.1/24 dev $lan
  ip address add $PENTONE_LAN.2/24 dev $lan
  ip link set $lan up
  ip -netns $lan address add $PENTONE_LAN.10/24 dev eth0
  ip -netns $lan link set eth0 up
  ip -netns $lan link set lo up
}

pytest=(env "PENTONE_BIN=$PWD/build/bin" "PYTHONPATH=$PWD/build/tests/stubs"
  /usr/bin/python3 -B -m pytest -v -rP --tb=short --show-capture=stdout -p no:cacheprovider)
# Each takes pytest's arguments.
test_on_this_host() { "${pytest[@]}" "$@" 9>&-; }
test_from_outside() { ip netns exec $lan "${pytest[@]}" "$@" 9>&-; }
