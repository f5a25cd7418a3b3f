# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154
#
# The overlay is all that we add to or change in QEMU's tree, laid out like it.
# It is made apart from the tree, so a failing patch leaves nothing half done.

# Where in QEMU's tree each of our folders sits.
declare -A our_folders=(
    [hw/block/adesto]=hw/block/adesto
    [include/hw/block/adesto]=include/hw/block/adesto
    [tests/qtest/adesto]=tests/qtest
    [tests/qtest/adesto-lib]=lib
)

# The files that patches/ changes or creates.
patched_files() {
    sed -n 's|^+++ b/\([^\t]*\).*|\1|p' /dev/null "$root"/patches/*.patch |
        sort -u
}

# overlay_patches TREE OVERLAY
overlay_patches() {
    local patch complaint

    patched_files | rsync --perms --ignore-missing-args --files-from - "$1" "$2"
    chmod -R u+w "$2"
    for patch in "$root"/patches/*.patch; do
        complaint=$(patch --directory "$2" --strip 1 --fuzz 0 --force \
            --no-backup-if-mismatch --reject-file - <"$patch" 2>&1) && continue
        printf '%s\n' "$complaint" >&2
        die "patches/${patch##*/} does not apply to $1" \
            "That tree is unchanged. It must be QEMU 10.0 without these patches."
    done
}

# overlay_folders OVERLAY: link our folders in.
overlay_folders() {
    local place

    for place in "${!our_folders[@]}"; do
        mkdir -p "$1/${place%/*}"
        ln -s "$root/${our_folders[$place]}" "$1/$place"
    done
}

# make_overlay TREE OVERLAY: OVERLAY is an empty folder.
make_overlay() {
    overlay_patches "$1" "$2"
    overlay_folders "$2"
}
