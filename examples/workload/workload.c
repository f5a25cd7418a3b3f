/*
 * A workload for adesto-sweep, for any key-value store or file system
 *
 * It needs no library. Sweep it with:
 *
 *   --saved 'Saved (?P<key>\w+)=(?P<value>.+)'
 *   --found 'Found (?P<key>\w+)=(?P<value>.+)'
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "workload.h"

#ifndef WORKLOAD_LONGEST_VALUE
#define WORKLOAD_LONGEST_VALUE 60
#endif

#define DIGITS 6

/*
 * The first key is saved twice as often as the next two. The last is saved only
 * once, so it lives on only if the store moves it before an erase.
 */
static const char *const keys[] = { "odometer", "volume", "network", "serial" };

#define KEYS (sizeof(keys) / sizeof(keys[0]))

typedef char Value[WORKLOAD_LONGEST_VALUE + 2];

static const WorkloadStore *store;

/* How often each key has been saved. Its value follows from that. */
static unsigned long versions[KEYS];

static void say(const char *verb, const char *key, const char *value)
{
    store->print(verb);
    store->print(key);
    store->print("=");
    store->print(value);
    store->print("\n");
}

static bool fail(const char *trouble, const char *key)
{
    store->print("Failed: ");
    store->print(trouble);
    store->print(key);
    store->print("\n");
    return false;
}

/* The version and then letters, whose number and choice vary with it. */
static int make_value(Value value, unsigned key, unsigned long version)
{
    unsigned long mixed = (version * KEYS + key) * 40503 % 65521;
    int length = DIGITS + 1 + mixed % (WORKLOAD_LONGEST_VALUE - DIGITS);

    for (int i = DIGITS; i--; version /= 10) {
        value[i] = '0' + version % 10;
    }
    for (int i = DIGITS; i < length; i++) {
        mixed = (mixed * 75 + 74) % 65521;
        value[i] = 'a' + mixed % 26;
    }
    value[length] = '\0';
    return length;
}

/* A key that is missing has version 0 and an empty value. */
static bool load(unsigned key, Value value, unsigned long *version)
{
    int length = store->load(keys[key], value, sizeof(Value) - 1);
    Value whole;
    bool is_whole;

    if (length < 0 || length >= (int)sizeof(Value)) {
        return fail("cannot load ", keys[key]);
    }
    value[length] = '\0';
    *version = 0;
    for (int i = 0; i < DIGITS && i < length; i++) {
        *version = *version * 10 + (value[i] - '0');
    }
    is_whole = !length || length == make_value(whole, key, *version);
    for (int i = 0; is_whole && i < length; i++) {
        is_whole = value[i] == whole[i];
    }
    return is_whole || fail("damaged value of ", keys[key]);
}

static bool still_has(unsigned key)
{
    unsigned long version;
    Value value;

    return load(key, value, &version) &&
           (version == versions[key] ||
            fail("lost the last value of ", keys[key]));
}

static bool save(unsigned key)
{
    Value value;
    int length = make_value(value, key, ++versions[key]);

    if (!store->save(keys[key], value, length)) {
        return fail("cannot save ", keys[key]);
    }
    say("Saved ", keys[key], value);
    return still_has(key);
}

static unsigned next_key(unsigned turn)
{
    unsigned key = 0;

    for (unsigned each = 0; each < KEYS; each++) {
        if (!versions[each]) {
            return each;
        }
    }
    for (; turn % 2 && key < KEYS - 2; turn /= 2) {
        key++;
    }
    return key;
}

static bool mount(void)
{
    return store->mount() || fail("cannot mount", "");
}

static bool outlasts_restart(void)
{
    bool has_all = mount();

    for (unsigned key = 0; has_all && key < KEYS; key++) {
        has_all = still_has(key);
    }
    return has_all;
}

bool workload_run(const WorkloadStore *chosen, unsigned saves)
{
    Value value;

    store = chosen;
    if (!mount()) {
        return false;
    }
    for (unsigned key = 0; key < KEYS; key++) {
        if (!load(key, value, &versions[key])) {
            return false;
        }
        if (*value) {
            say("Found ", keys[key], value);
        }
    }
    /*
     * Some damage shows only when the store writes again and then mounts. A
     * later save could hide what has become of the first.
     */
    for (unsigned turn = 0; turn < saves; turn++) {
        if (!save(next_key(turn)) ||
            ((turn == 0 || turn == saves - 1) && !outlasts_restart())) {
            return false;
        }
    }
    store->print("Done\n");
    return true;
}
