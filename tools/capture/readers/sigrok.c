/*
 * adesto-capture: sigrok's .sr files, which sigrok-cli unpacks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <sys/wait.h>
#include <unistd.h>
#include "hw/block/adesto/memory.h"
#include "readers.h"

/*
 * We take the bare samples. sigrok's own SPI decoder is many times slower, and
 * does not tell of a chip select that rises in the middle of a byte.
 */

#define PROGRAM "sigrok-cli"
#define MAX_SAMPLE_SIZE 32
#define CHUNK_SAMPLES 65536

typedef struct Session {
    uint64_t rate;
    size_t sample_size;
    uint64_t samples;
    int channels[SIGNALS];
} Session;

static bool fail_to_start(GError *cause, GError **error)
{
    g_set_error(error, ADESTO_ERROR, 0, "reading a .sr file takes " PROGRAM
                ": %s\nInstall it with: sudo apt-get install " PROGRAM,
                cause->code == G_SPAWN_ERROR_NOENT ? "it is not in PATH"
                                                   : cause->message);
    g_error_free(cause);
    return false;
}

static uint64_t number_after(const char *line, const char *label,
                             uint64_t otherwise)
{
    return g_str_has_prefix(line, label) ?
           g_ascii_strtoull(line + strlen(label), NULL, 10) : otherwise;
}

static bool parse_summary(const char *summary, const Wiring *wiring,
                          Session *session, GError **error)
{
    g_auto(GStrv) lines = g_strsplit(summary, "\n", -1);
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    for (char **line = lines; *line; line++) {
        session->rate = number_after(*line, "Samplerate: ", session->rate);
        session->sample_size = number_after(*line, "Logic unitsize: ",
                                            session->sample_size);
        session->samples = number_after(*line, "Logic sample count: ",
                                        session->samples);
        if (g_str_has_prefix(*line, "- ") &&
            g_str_has_suffix(*line, ": logic")) {
            *strrchr(*line, ':') = '\0';
            g_ptr_array_add(names, *line + strlen("- "));
        }
    }
    if (!session->samples || !session->sample_size ||
        session->sample_size > MAX_SAMPLE_SIZE) {
        g_set_error(error, ADESTO_ERROR, 0, "it has no logic samples that "
                    PROGRAM " can read");
        return false;
    }
    if (!session->rate ||
        (double)session->samples / (double)session->rate > MAX_SECONDS) {
        g_set_error(error, ADESTO_ERROR, 0, "it does not give its sample rate");
        return false;
    }
    g_ptr_array_set_size(names, (int)MIN(names->len, 8 * session->sample_size));
    g_ptr_array_add(names, NULL);
    return find_channels((char **)names->pdata, wiring,
                         1 << SCK | 1 << CS | 1 << MOSI | 1 << MISO,
                         session->channels, error);
}

static bool read_summary(const char *input, const Wiring *wiring,
                         Session *session, GError **error)
{
    const char *argv[] = { PROGRAM, input, "--show", NULL };
    g_autofree char *summary = NULL;
    g_autofree char *complaint = NULL;
    GError *cause = NULL;
    int status;

    if (!g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL,
                      NULL, &summary, &complaint, &status, &cause)) {
        return fail_to_start(cause, error);
    }
    if (status != 0) {
        g_set_error(error, ADESTO_ERROR, 0, PROGRAM " cannot read it, so it is "
                    "damaged or no sigrok session\n%s", g_strstrip(complaint));
        return false;
    }
    return parse_summary(summary, wiring, session, error);
}

static unsigned levels_in(const Session *session, const uint8_t *sample)
{
    unsigned levels = 0;

    for (int signal = 0; signal < SIGNALS; signal++) {
        int bit = session->channels[signal];

        if (bit != NO_CHANNEL) {
            levels |= (sample[bit / 8] >> bit % 8 & 1) << signal;
        }
    }
    return levels;
}

static int64_t time_of(const Session *session, uint64_t sample)
{
    return (int64_t)((long double)sample * NS_PER_SECOND / session->rate);
}

/* Most samples by far are the same as the one before. */
static size_t next_change(const uint8_t *chunk, size_t size, size_t at,
                          size_t count)
{
    for (size_t stride = 64; stride; stride /= 8) {
        while (at + stride < count &&
               memcmp(chunk + at * size, chunk + (at + 1) * size,
                      stride * size) == 0) {
            at += stride;
        }
    }
    return at + 1;
}

/* Returns how many samples there were. */
static uint64_t decode(FILE *samples, const Session *session, Traffic *traffic)
{
    size_t size = session->sample_size, count;
    g_autofree uint8_t *chunk = g_malloc(CHUNK_SAMPLES * size);
    Decoder decoder =
        decoder_new(traffic, session->channels, time_of(session, 1) + 1);
    uint64_t done = 0;

    do {
        count = fread(chunk, size, CHUNK_SAMPLES, samples);
        for (size_t i = 0; i < count; i = next_change(chunk, size, i, count)) {
            decoder_step(&decoder, time_of(session, done + i), 0,
                         levels_in(session, chunk + i * size));
        }
        done += count;
    } while (count == CHUNK_SAMPLES);
    decoder_end(&decoder, time_of(session, done));
    return done; /* NOLINT: g_autofree is no leak */
}

static bool read_samples(const char *input, const Session *session,
                         Traffic *traffic, GError **error)
{
    const char *argv[] = { PROGRAM, input, "--output-format=binary", NULL };
    GError *cause = NULL;
    uint64_t count = 0;
    FILE *samples;
    int fd, status;
    GPid child;

    if (!g_spawn_async_with_pipes(NULL, (char **)argv, NULL,
                                  G_SPAWN_SEARCH_PATH |
                                  G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL, &child,
                                  NULL, &fd, NULL, &cause)) {
        return fail_to_start(cause, error);
    }
    samples = fdopen(fd, "r");
    if (samples) {
        count = decode(samples, session, traffic);
        fclose(samples);
    }
    if (!samples || waitpid(child, &status, 0) < 0 || status != 0 ||
        count != session->samples) {
        g_set_error(error, ADESTO_ERROR, 0, PROGRAM " failed after %"
                    G_GUINT64_FORMAT " of its %" G_GUINT64_FORMAT " samples",
                    count, session->samples);
        return false;
    }
    return true;
}

bool read_sigrok(const char *path, const Wiring *wiring, Traffic *traffic,
                 GError **error)
{
    g_autofree char *input = g_strconcat("--input-file=", path, NULL);
    Session session = { };

    if (read_summary(input, wiring, &session, error) &&
        read_samples(input, &session, traffic, error)) {
        return true;
    }
    g_prefix_error(error, "%s: ", path);
    return false;
}
