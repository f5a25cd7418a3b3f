# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154
#
# The overlay is all that we add to or change in QEMU's tree, laid out like it.
# It is made apart from the tree, so a failing patch leaves nothing half done.

# Where in QEMU's tree each of our folders sits.
declare -A our_folders=(
    [hw]=hw
    [include]=include
    [tests/qtest/adesto]=tests/qtest
    [tests/qtest/adesto-common]=tools/common
    [tests/qtest/adesto-play]=tools/play
)

# patched_files TREE: the files that the patches change.
patched_files() {
    "$scripts/list-patches" "$1" |
        xargs -d '\n' sed -n 's|^+++ b/\([^\t]*\).*|\1|p' /dev/null | sort -u
}

# overlay_patches TREE OVERLAY
overlay_patches() {
    local patch complaint

    patched_files "$1" |
        rsync --perms --ignore-missing-args --files-from - "$1" "$2"
    chmod -R u+w "$2"
    "$scripts/list-patches" "$1" | while read -r patch; do
        complaint=$(patch --directory "$2" --strip 1 --fuzz 0 --force \
            --no-backup-if-mismatch --reject-file - <"$patch" 2>&1) && continue
        printf '%s\n' "$complaint" >&2
        die "${patch#"$root"/} does not apply to $1" \
            "That tree is unchanged. It must be QEMU $(series_of "$1") without these patches."
    done
}

# link_in TREE OVERLAY PLACE OURS: a folder that QEMU has too is merged with it.
link_in() {
    local entry

    if [ -d "$1/$3" ] && [ -d "$4" ]; then
        for entry in "$4"/*; do
            link_in "$1" "$2" "$3/${entry##*/}" "$entry"
        done
    elif [ -e "$1/$3" ]; then
        die "$1 already has $3" "That tree is unchanged." \
            "To update the device, first revert the commit that added it."
    else
        mkdir -p "$(dirname "$2/$3")"
        ln -s "$4" "$2/$3"
    fi
}

# overlay_folders TREE OVERLAY
overlay_folders() {
    local place

    for place in "${!our_folders[@]}"; do
        link_in "$1" "$2" "$place" "$root/${our_folders[$place]}"
    done
}

# make_overlay TREE OVERLAY: OVERLAY is an empty folder.
make_overlay() {
    overlay_folders "$1" "$2"
    overlay_patches "$1" "$2"
}
