# shellcheck shell=bash
# Trilinos from Debian's source package, built in the cache. Source it after common.sh.
# Every step may be interrupted: the next run goes on from there.
: "${cache:?}" "${jobs:?}" "${checkout:?}" "${optimization:?}"
trilinos_source=$cache/trilinos-source
nvcc_wrapper=$trilinos_source/packages/kokkos/bin/nvcc_wrapper

fetch_trilinos() {
  [[ -d $trilinos_source ]] || download_trilinos
  # This Kokkos is older than nvcc 13, which has dropped sm_35 and changed its half-precision conversions.
  # Every platform reads that header, so mending it only for CUDA would make the others build again.
  if grep -q '^default_arch="sm_35"' "$nvcc_wrapper"; then
    sed -i 's/^#if (CUDA_VERSION < 11100)$/#if 1/' "$trilinos_source/packages/kokkos/core/src/Cuda/Kokkos_Cuda_Half.hpp"
    sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' "$nvcc_wrapper"
  fi
}

download_trilinos() {
  install_packages dpkg-dev debian-archive-keyring
  say "Fetching Debian's source package of Trilinos into $trilinos_source"
  # apt gets lists of its own, so that this machine's need no deb-src line.
  local work=$cache/download suite mirror
  suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  mirror=$(debian_mirror)
  mkdir -p "$work/lists/partial"
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$work/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$work/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=)
  "${apt[@]}" update
  (cd "$work" && "${apt[@]}" source --download-only trilinos)
  rm -rf "$work/tree"
  dpkg-source --extract "$work"/trilinos_*.dsc "$work/tree" >/dev/null
  mv "$work/tree" "$trilinos_source"
  rm -rf "$work"
}

# configure_trilinos NAME INITIAL_CACHE [CMAKE OPTION...]: into $cache/NAME/build, once for each recipe.
configure_trilinos() {
  local home=$cache/$1 recipe
  fetch_trilinos
  mkdir -p "$home"
  recipe=$(echo "$* $optimization" | cat - "$checkout"/cmake/platforms/{"$2",TrilinosPackages.cmake,TrilinosUnity.cmake} | sha256sum)
  [[ -e $home/recipe && $(<"$home/recipe") == "$recipe" ]] && return
  # The build reads these again, so they must outlast this checkout.
  cp "$checkout"/cmake/platforms/Trilinos*.cmake "$home"
  say "Configuring Trilinos in $home/build"
  EPIC_OPTIMIZATION=$optimization \
    cmake -G Ninja -C "$home/$2" -S "$trilinos_source" -B "$home/build" -DCMAKE_INSTALL_PREFIX="$home/install" \
    "${@:3}" >"$home/configure.log" 2>&1 ||
    die "Trilinos could not be configured: see $home/configure.log"
  echo "$recipe" >"$home/recipe"
}

# install_trilinos NAME: into $cache/NAME/install.
install_trilinos() {
  say "Building Trilinos in $cache/$1/build. If interrupted, this goes on where it stopped"
  ninja -C "$cache/$1/build" -j "$jobs"
  cmake --install "$cache/$1/build" >/dev/null
}

# trilinos_config_directory NAME: the value for Trilinos_DIR.
trilinos_config_directory() {
  find "$cache/$1/install" -path '*/cmake/Trilinos/TrilinosConfig.cmake' -printf '%h\n' -quit
}
