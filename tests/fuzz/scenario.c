/*
 * Fuzz the scenario parser, which also plans the script for each part
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../../tools/play/script/script.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GError *error = NULL;
    g_autoptr(Script) script = script_parse("input", data, size, &error);

    g_assert_true(script || g_str_has_prefix(error->message, "input:"));
    check_outcome(script, error);
    return 0;
}
