# shellcheck shell=bash
# Trilinos from Debian's source package, built in the cache. Source it after common.sh.
# Every step may be interrupted: the next run goes on from there.
: "${cache:?}" "${jobs:?}" "${checkout:?}" "${optimization:?}"
trilinos_source=$cache/trilinos-source
nvcc_wrapper=$trilinos_source/packages/kokkos/bin/nvcc_wrapper

fetch_trilinos() {
  [[ -d $trilinos_source ]] || download_trilinos
  mend_for_nvcc
  mend_for_recent_gpus
}

# This Kokkos is older than nvcc 13, which has dropped sm_35, and changed its half-precision conversions and the
# prefetch of unified memory, which is only a hint. Other platforms read these files too: a later edit would rebuild them.
mend_for_nvcc() {
  local cuda=$trilinos_source/packages/kokkos/core/src/Cuda
  replace_in "$nvcc_wrapper" '^default_arch="sm_35"' 'default_arch="sm_80"'
  replace_in "$cuda/Kokkos_Cuda_Half.hpp" '^#if (CUDA_VERSION < 11100)$' '#if 1'
  replace_in "$cuda/Kokkos_CudaSpace.cpp" 'cudaMemPrefetchAsync(' '[](auto...) { return cudaSuccess; }('
}

# This Kokkos knows no GPU after sm_86, and aborts on any that it was not compiled for. Its sparse matrix product
# allows for the threads of a warp parting ways on Volta alone, and races on all later GPUs (Trilinos issue 9155).
mend_for_recent_gpus() {
  local architectures=$trilinos_source/packages/kokkos/cmake/kokkos_arch.cmake name file
  local kernels=$trilinos_source/packages/kokkos-kernels/src
  for name in ADA89 HOPPER90 BLACKWELL100 BLACKWELL120; do
    grep -q "$name" "$architectures" ||
      sed -i -e "/^KOKKOS_ARCH_OPTION(AMPERE86/a KOKKOS_ARCH_OPTION($name GPU \"NVIDIA sm_${name//[A-Z]/}\")" \
        -e "/^CHECK_CUDA_ARCH(AMPERE86/a CHECK_CUDA_ARCH($name sm_${name//[A-Z]/})" "$architectures"
  done
  for file in common/KokkosKernels_HashmapAccumulator.hpp sparse/impl/KokkosSparse_spgemm_impl_compression.hpp; do
    replace_in "$kernels/$file" 'defined(KOKKOS_ARCH_VOLTA) ||.*' 'defined(KOKKOS_ENABLE_CUDA)'
  done
}

# replace_in FILE PATTERN TEXT. A file without the pattern keeps its time.
replace_in() {
  ! grep -q "$2" "$1" || sed -i "s/$2/$3/" "$1"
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
  recipe=$(echo "$* $optimization" | cat - "$checkout"/cmake/platforms/Trilinos*.cmake | sha256sum)
  [[ -e $home/recipe && $(<"$home/recipe") == "$recipe" ]] && return
  # The build reads these again, so they must outlast this checkout.
  cp "$checkout"/cmake/platforms/{Trilinos*.cmake,nvcc-if-needed} "$home"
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
