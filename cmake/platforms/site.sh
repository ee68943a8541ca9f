# shellcheck shell=bash disable=SC2034 # The variables are for the scripts that source this.
# The Trilinos of TrilinosSite.cmake, under MPICH. Source it after common.sh.
# shellcheck source=cmake/platforms/trilinos-source.sh
source cmake/platforms/trilinos-source.sh
: "${cache:?}" "${checkout:?}" "${optimization:?}"

site_packages=(mpich libmpich-dev)

# configure_site PREFIX ON|OFF: the second says whether EPIC is one of its packages. The rest is compiled once.
configure_site() {
  fetch_trilinos
  ln -sfn "$checkout" "$trilinos_source/EPIC"
  # TriBITS remembers the first prefix as the base of its installs, and would refuse another.
  configure_trilinos site TrilinosSite.cmake -DCMAKE_INSTALL_PREFIX="$1" \
    -DTrilinos_SET_GROUP_AND_PERMISSIONS_ON_INSTALL_BASE_DIR="$1" -DTrilinos_EXTRA_REPOSITORIES=EPIC \
    -DTrilinos_ENABLE_EPIC="$2" -DEPIC_ENABLE_TESTS="$2" -DEPIC_CXX_FLAGS="$optimization" -DEPIC_KERNEL_FLAGS=-O2
}

# build_on_site [CMAKE OPTION...] [-- TARGET...]: into build-site.
build_on_site() {
  configure_site "$cache/site/install" OFF
  install_trilinos site
  build_in build-site -DTrilinos_DIR="$(trilinos_config_directory site)" -DMPI_EXECUTABLE_SUFFIX=.mpich \
    -DCMAKE_CXX_FLAGS_RELEASE="$optimization -DNDEBUG" -DEPIC_KERNEL_FLAGS=-O2 "$@"
}

# The tests have more ranks than cores, and this MPICH never gives up a core while it waits.
share_cores() {
  cc -shared -fPIC -O1 "$checkout/cmake/platforms/yield-when-idle.c" -o "$cache/site/yield-when-idle.so"
  export LD_PRELOAD=$cache/site/yield-when-idle.so OMP_WAIT_POLICY=passive UCX_LOG_LEVEL=error
}
