# SPDX-License-Identifier: GPL-2.0-or-later
"""examples/workload on the host, with a store in memory that can be wrong."""

import re
from collections import Counter

import pytest

from support import ROOT
from support.files import run

FOLDER = ROOT / "examples/workload"
STORE = r"""
#include <stdio.h>
#include <string.h>
#include "workload.h"

static char flash[256][100]; /* by a key's first letter */
static const char *flaw;
static int mounts, saves;

#define HAS(name) (!strcmp(flaw, name))

static bool mount(void)
{
    mounts++;
    if (HAS("loses-the-first-save") && saves == 1) flash['o'][0] = 0;
    if (HAS("loses-a-still-key") && saves > 10) flash['s'][0] = 0;
    return !HAS("mounts-once") || mounts == 1;
}

static int load(const char *key, char *value, int size)
{
    int length = strlen(flash[(int)*key]);

    memcpy(value, flash[(int)*key], length);
    return HAS("cuts-short") && length > 7 ? length - 1 : length;
}

static bool save(const char *key, const char *value, int length)
{
    char *place = flash[(int)*key];

    if (++saves != 7 || !HAS("drops-a-save")) {
        sprintf(place, "%.*s", length, value);
    }
    if (saves == 7 && HAS("flips-a-bit")) place[length - 1] ^= 1;
    return saves != 7 || !HAS("refuses");
}

static void print(const char *text)
{
    fputs(text, stdout);
}

int main(int argc, char **argv)
{
    const WorkloadStore store = { mount, load, save, print };

    flaw = argv[1];
    return !(workload_run(&store, 20) && workload_run(&store, 20));
}
"""


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workload")
    (folder / "store.c").write_text(STORE)
    built = run("gcc", "-std=c99", "-pedantic", "-Wall", "-Werror",
                "-fsanitize=undefined", "-fno-sanitize-recover", "-I", FOLDER,
                "store.c", FOLDER / "workload.c", "-o", "store", cwd=folder)
    assert built.returncode == 0, built.stderr
    return folder / "store"


def lines(verb, output):
    """By the patterns that the file itself gives."""
    pattern = re.search(f"--{verb} '(.*)'", (FOLDER / "workload.c").read_text())
    return re.findall(pattern[1], output)


def test_second_boot_finds_the_last_saves_and_saves_new_values(store):
    result = run(store, "sound")
    first, second, _ = result.stdout.split("Done\n")
    assert not lines("found", first)
    assert dict(lines("found", second)) == dict(lines("saved", first))
    saves = lines("saved", result.stdout)
    assert len(set(saves)) == 40
    assert Counter(key for key, _ in saves) == {
        "odometer": 19, "volume": 10, "network": 10, "serial": 1}
    assert result.returncode == 0


@pytest.mark.parametrize(("flaw", "complaint"), [
    ("loses-the-first-save", "lost the last value of odometer"),
    ("loses-a-still-key", "lost the last value of serial"),
    ("drops-a-save", "lost the last value of odometer"),
    ("flips-a-bit", "damaged value of odometer"),
    ("cuts-short", "damaged value of odometer"),
    ("refuses", "cannot save odometer"),
    ("mounts-once", "cannot mount")])
def test_a_wrong_store_fails(store, flaw, complaint):
    result = run(store, flaw)
    assert result.stdout.endswith(f"Failed: {complaint}\n")
    assert result.returncode == 1
