# shellcheck shell=bash disable=SC2034
# Sourced by the scripts beside it: what each needs, and how to install the part that is missing.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

program_packages=(g++ cmake ninja-build pkg-config libeigen3-dev libfmt-dev libyaml-cpp-dev
  liburdfdom-dev libconsole-bridge-dev libcli11-dev
  libzstd-dev liblz4-dev libbz2-dev zlib1g-dev libsqlite3-dev)
live_packages=(cyclonedds-dev cyclonedds-tools)
stereo_packages=(libopencv-{core,imgproc,video}-dev libpng-dev libjpeg-dev)
test_packages=(libgtest-dev libgmock-dev python3-dev libosmesa6)

if command -v ccache >/dev/null; then
  export CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache
fi

say() { echo "== $*" >&2; }

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# install_packages NAME...: installs those of these Debian packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "This is not Debian or Ubuntu; taking your equivalents of these as installed: $*"
    return
  fi
  local name missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  for name; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$name")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
  fi
  say "Installing ${missing[*]}"
  # One unreachable third-party source fails the update, though the install may not need it.
  "${apt[@]}" update >&2 || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 ||
    fail "could not install the packages above; docs/install.md lists what each part needs"
}

# What the whole program needs. Another release of Cyclone DDS than 0.10 would stop the build.
install_program_packages() {
  install_packages "${program_packages[@]}" "${stereo_packages[@]}"
  local offered
  offered=$(LC_ALL=C apt-cache policy cyclonedds-dev 2>/dev/null | sed -n 's/.*Candidate: //p' || true)
  if [[ $offered == [0-9]* && $offered != 0.10.* ]]; then
    say "Not installing Cyclone DDS $offered: \`footing live\` needs 0.10. See docs/install.md"
  else
    install_packages "${live_packages[@]}"
  fi
}

# use_python NAME...: puts a virtual environment with each requirements/NAME.txt first on PATH.
# It is .venv, unless FOOTING_VENV names one that is ready, which is then left as it is.
use_python() {
  local name venv=${FOOTING_VENV:-$PWD/.venv}
  if [[ -z ${FOOTING_VENV:-} ]]; then
    if [[ ! -x $venv/bin/pip ]]; then
      install_packages python3-venv
      python3 -m venv "$venv"
    fi
    for name; do
      cmp -s "requirements/$name.txt" "$venv/$name.txt" && continue
      say "Installing requirements/$name.txt into .venv"
      "$venv/bin/pip" install -q --no-compile --disable-pip-version-check \
        -r "requirements/$name.txt" >&2
      cp "requirements/$name.txt" "$venv/$name.txt"
    done
  fi
  [[ -x $venv/bin/python ]] || fail "FOOTING_VENV=$venv is not a virtual environment"
  export VIRTUAL_ENV=$venv PATH=$venv/bin:$PATH
}

# ROS 2's wheels take over the environment that they are in, so the live node's peers get their own.
use_live_peers() {
  [[ -z ${FOOTING_ROS_PYTHON:-} ]] || return 0
  install_packages python3-venv
  tests/live/peers/install .venv-peers
  export FOOTING_ROS_PYTHON=$PWD/.venv-peers/bin/python
}

# One compiler a core, but no more than the memory of a small board holds.
compiler_count() {
  local jobs gigabytes
  jobs=$(nproc)
  gigabytes=$(awk '/^MemTotal/ { print int($2 / 2^20) }' /proc/meminfo)
  ((jobs <= gigabytes)) || jobs=$((gigabytes > 0 ? gigabytes : 1))
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}"
}

# build FOLDER [TARGET...]
build() { ninja -C "$1" -k 0 -j "$(compiler_count)" "${@:2}" >&2; }
