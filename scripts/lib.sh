# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
#
# What the project's shell scripts share. Source it, do not run it.

set -euo pipefail
shopt -s inherit_errexit nullglob

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
scripts=$root/scripts
cache=${XDG_CACHE_HOME:-$HOME/.cache}/qemu-adesto-flash

# Debian's packages install their modules for this interpreter only.
python=/usr/bin/python3

# Progress goes to stderr, since several scripts answer with a path on stdout.
say() {
    printf '==> %s\n' "$*" >&2
}

# die CAUSE [ADVICE...]
die() {
    printf 'error: %s\n' "$1" >&2
    shift
    [ $# -eq 0 ] || printf '  %s\n' "$@" >&2
    exit 1
}

# Print the comment at the head of the running script, and fail.
usage() {
    sed -n '4,/^$/s/^# \?//p' "$0" >&2
    exit 2
}

# quietly LOG COMMAND...: keep the output in LOG, and show its end on failure.
quietly() {
    local log=$1
    shift
    "$@" >"$log" 2>&1 && return
    tail -n 25 "$log" >&2
    die "$1 failed" "Its whole output is in $log"
}

# A short name for what is on stdin.
digest() {
    sha256sum | cut -c 1-16
}

# lock FILE: wait for FILE, then hold it until this shell ends.
lock() {
    mkdir -p "$(dirname "$1")"
    exec {lock_fd}>"$1"
    flock --nonblock "$lock_fd" && return
    say "Waiting for another run to release $1"
    flock "$lock_fd"
}

# run_as_owner_of PATH ARGUMENT...: if root has started this script on what an
# ordinary user has built, start it anew as that user. "sudo meson install"
# builds first, and must leave nothing there that the user cannot replace.
run_as_owner_of() {
    local owner

    [ "$EUID" = 0 ] && [ -e "$1" ] && [ ! -O "$1" ] || return 0
    owner=$(stat --format %U "$1")
    [ "$owner" != UNKNOWN ] || return 0
    exec setpriv --reuid "$owner" --regid "$(id -g "$owner")" --init-groups \
        --reset-env env "PATH=$PATH" "$0" "${@:2}"
}

can_sudo() {
    command -v sudo >/dev/null && sudo true
}

# prefix_of BUILD
prefix_of() {
    meson introspect --buildoptions "$1" | "$python" -c 'import json, sys
print(*(o["value"] for o in json.load(sys.stdin) if o["name"] == "prefix"))'
}

# series_of TREE: such as 10.0. From x.y.50 on, a version stands for work towards
# the next series, and is printed whole.
series_of() {
    sed -E 's/^([0-9]+\.[0-9]+)\.[1-4]?[0-9]$/\1/' "$1/VERSION"
}

# debian_of SERIES ARGUMENT...: scripts/trixie, on the suite that has that QEMU.
debian_of() {
    if [ "$1" = 10.0 ]; then
        "$scripts/trixie" "${@:2}"
    else
        "$scripts/trixie" --backports "${@:2}"
    fi
}

# cached NAME COMMAND...: print the path of the cache's folder NAME. If it is
# missing, COMMAND first makes it, as "out" in an empty working directory, so
# that an interrupted download never counts as a finished one.
cached() (
    folder=$cache/$1
    shift
    [ -d "$folder" ] || lock "$folder.lock"
    if [ ! -d "$folder" ]; then
        rm -rf "$folder.tmp"
        mkdir "$folder.tmp"
        cd "$folder.tmp"
        "$@" >&2
        mv out "$folder"
        rm -rf "$folder.tmp"
    fi
    printf '%s\n' "$folder"
)
