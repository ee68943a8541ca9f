# shellcheck shell=bash disable=SC2034 # The variables are for the scripts that source this.
# What ./quickstart, .ci/run and the platform scripts share. Source it; it changes to the checkout.
set -euo pipefail

cd -P "$(dirname "${BASH_SOURCE[0]}")/../.."
checkout=$PWD
cache=${EPIC_CACHE_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/epic}

# One job a core, but no more than one for each 2 GB of memory: a file with MueLu in it needs that much.
default_jobs() {
  awk -v cores="$(nproc)" '/^MemTotal:/ { n = int($2 / 2000000); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo
}
jobs=${EPIC_JOBS:-$(default_jobs)}

# For the platform tests, whose time goes on compiling.
optimization=${EPIC_OPTIMIZATION:--O2}

# Relative paths let every checkout share what ccache has.
export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$checkout}

file_packages=(libarchive-dev zlib1g-dev libfast-float-dev libmatio-dev libpugixml-dev libutf8proc-dev)
tool_packages=(g++ cmake ninja-build ccache libopenmpi-dev openmpi-bin libopenblas-serial-dev)
build_packages=("${tool_packages[@]}" trilinos-all-dev libptscotch-dev libscotch-dev "${file_packages[@]}"
  nlohmann-json3-dev libyaml-cpp-dev libmumps-dev)
test_packages=(libgtest-dev libgmock-dev python3 python3-scipy)
# One test compares with it too, and is skipped without it.
tutorial_packages=(calculix-ccx)
packaging_packages=(git dpkg-dev file)

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 2
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this needs root, and there is no sudo: $*"
  fi
}

# Installs those of the Debian packages that are missing.
install_packages() {
  command -v apt-get >/dev/null ||
    die "this is not Debian. docs/install.md says how to build with plain CMake. Debian's names for what is needed: $*"
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  say "Installing with apt-get: ${missing[*]}"
  as_root apt-get update -qq || say "Some package lists could not be updated; trying those at hand"
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# The package that a file belongs to, or nothing. dpkg may know it by its path without /usr.
package_of() {
  dpkg-query --search "${1#/usr}" "$1" 2>/dev/null | sed -n '1s/:.*//p' || true
}

# The Debian mirror that this machine uses, unless EPIC_DEBIAN_MIRROR names another.
debian_mirror() {
  local mirror=${EPIC_DEBIAN_MIRROR:-}
  if [[ -z $mirror ]]; then
    # shellcheck disable=SC2016 # apt expands the field.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  fi
  [[ -n $mirror ]] || die "apt knows no Debian mirror: run apt-get update, or set EPIC_DEBIAN_MIRROR"
  echo "${mirror%/}"
}

# build_in DIRECTORY [CMAKE OPTION...] [-- TARGET...]
build_in() {
  local directory=$1 options=()
  shift
  while (($# > 0)) && [[ $1 != -- ]]; do
    options+=("$1")
    shift
  done
  configure_in "$directory" "${options[@]}"
  say "Building in $directory with $jobs jobs"
  ninja -C "$directory" -j "$jobs" -k 0 "${@:2}"
}

# CI keeps GCC 12 quiet. A new warning from another compiler must not stop a user.
strictness() {
  if [[ $(c++ -dumpversion) == 12 ]]; then echo ON; else echo OFF; fi
}

# configure_in DIRECTORY [CMAKE OPTION...]
configure_in() {
  cmake --preset default -B "$1" -DEPIC_WARNINGS_AS_ERRORS="$(strictness)" -DEPIC_BUILD_PYTHON=OFF \
    "${@:2}" >/dev/null
}

# test_in DIRECTORY [CTEST OPTION...]
test_in() {
  ctest --test-dir "$1" -j "$jobs" --output-on-failure --no-tests=error --timeout 1200 "${@:2}"
}
