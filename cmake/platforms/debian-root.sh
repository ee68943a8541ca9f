# shellcheck shell=bash
# Minimal Debian roots, kept in the cache. Source it after common.sh.
: "${cache:?}" "${jobs:?}"

# make_root SUITE DIRECTORY: nothing but Debian's essential packages and apt.
make_root() {
  local suite=$1 root=$2
  [[ -e $root/.complete ]] && return
  install_packages debootstrap debian-archive-keyring
  say "Making a Debian $suite root in $root"
  as_root rm -rf --one-file-system "$root"
  mkdir -p "$(dirname "$root")"
  as_root debootstrap --variant=minbase "$suite" "$root" "$(debian_mirror)" >"$root.log" ||
    die "debootstrap failed: see $root.log"
  # The root reaches the mirror as this machine does.
  apt-config dump --format '%f "%v";%n' --no-empty Acquire::http Acquire::Check-Valid-Until Acquire::Check-Date |
    as_root tee "$root/etc/apt/apt.conf.d/99host" >/dev/null
  echo force-unsafe-io | as_root tee "$root/etc/dpkg/dpkg.cfg.d/unsafe-io" >/dev/null
  as_root touch "$root/.complete"
}

# in_root DIRECTORY COMMAND...: runs the command there as root, in /epic, with a clean environment.
# The mounts are private to the command and end with it.
in_root() {
  local root=$1 data=${EPIC_DATA_DIR:-../shared} store=${CCACHE_DIR:-$cache/ccache}
  shift
  mkdir -p "$store"
  as_root mkdir -p "$root/epic" "$root/shared" "$root/ccache"
  as_root cp /etc/hosts /etc/resolv.conf "$root/etc/"
  # shellcheck disable=SC2016 # The inner shell expands its own arguments.
  as_root unshare --mount sh -ec '
    root=$1 data=$2 store=$3
    shift 3
    mount -t proc proc "$root/proc"
    mount --rbind /sys "$root/sys"
    mount --rbind /dev "$root/dev"
    mount --bind "$store" "$root/ccache"
    if [ -d "$data" ]; then mount --bind -o ro "$data" "$root/shared"; fi
    exec chroot "$root" "$@"' sh "$root" "$data" "$store" \
    env -i -C /epic HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin \
    CCACHE_DIR=/ccache EPIC_JOBS="$jobs" "$@"
}

# copy_checkout DIRECTORY: brings its /epic up to date. Unchanged files keep their times, so are not rebuilt.
copy_checkout() {
  install_packages rsync
  as_root rsync -rlp --checksum --delete --exclude=/.git --exclude='/build*/' ./ "$1/epic/"
}
