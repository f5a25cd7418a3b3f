/*
 * adesto-sweep in QEMU: the commands and events that cross its channel
 *
 * Each is a SweepHead and then so many bytes, in the host's byte order. The
 * other end is tools/sweep/adesto_sweep/wire.py. A list of units is the number
 * of a flash, and then each unit's number and bytes. Those numbers are 32-bit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_SWEEP_PROTOCOL_H
#define HW_BLOCK_ADESTO_SWEEP_PROTOCOL_H

#define SWEEP_PROTOCOL_VERSION 1

typedef struct SweepHead {
    uint32_t kind;
    uint32_t size;
} SweepHead;

typedef enum SweepCommandKind {
    SWEEP_DO_ARM,       /* SweepArm */
    SWEEP_DO_LOAD,      /* units; all others are again as they were at first */
    SWEEP_DO_REPLAY,    /* SweepReplay, an operation; UNITS and DONE follow */
    SWEEP_DO_PEEK,      /* SweepPeek; DONE has the bytes, then the weak bits */
    SWEEP_DO_STORE,     /* write the flashes to their files; DONE follows */
    SWEEP_DO_MARK,      /* later boots go on from here; DONE follows */
    SWEEP_DO_BOOT,      /* SweepBoot; events follow, and ENDED is the last */
    SWEEP_DO_GO_ON,     /* the answer to LINE, now and whenever it recurs */
    SWEEP_DO_STOP,      /* the other answer, which may also come unasked */
    SWEEP_DO_QUIT,
} SweepCommandKind;

typedef enum SweepEventKind {
    SWEEP_READY,        /* JSON: the machine and its flashes */
    SWEEP_DONE,         /* 32 bits, which are 0 for "no", and any data */
    SWEEP_CONSOLE,      /* what the guest has printed */
    SWEEP_MESSAGE,      /* what QEMU has printed */
    SWEEP_LINE,         /* the guest's last line; it waits for an answer */
    SWEEP_CPU,          /* a dump (cpu-dump.h) for the WRITE that follows */
    SWEEP_WRITE,        /* SweepWriteHead, name, text and operation */
    SWEEP_WRITE_END,    /* SweepWriteEnded */
    SWEEP_UNITS,        /* units that have changed */
    SWEEP_ENDED,        /* SweepEnded */
} SweepEventKind;

typedef struct SweepArm {
    uint64_t seed, power_cut, bad_write;
    uint32_t flash, cut_at_end, tear, tear_half, tear_draw, unused;
} SweepArm;

typedef struct SweepReplay {
    uint32_t flash, torn;
} SweepReplay;

typedef struct SweepPeek {
    uint32_t flash, address, size;
} SweepPeek;

typedef struct SweepBoot {
    uint64_t pause_at;  /* a selection of any chip, counted from 1 */
    uint32_t record;    /* tell of writes and units */
    uint32_t dumps;     /* and of the CPU, at so many writes of each flash */
    uint32_t rules;     /* 0 for no LINE; another number forgets the answers */
    uint32_t unused;
} SweepBoot;

typedef struct SweepWriteHead {
    uint8_t erases, programs;
    uint8_t alone;      /* no other write is under way, in any flash */
    uint8_t unused;
    uint32_t flash, length, address, size, page_size, name_size, text_size;
} SweepWriteHead;

typedef struct SweepWriteEnded {
    uint32_t flash, how;
} SweepWriteEnded;

typedef enum SweepEnding {
    SWEEP_CUT,
    SWEEP_STOPPED,      /* by the sweep */
    SWEEP_EXITED,
    SWEEP_SHUT_DOWN,
    SWEEP_RESET,        /* with -no-reboot */
    SWEEP_ABORTED,      /* QEMU is gone after it */
    SWEEP_PAUSED,       /* at pause_at */
    SWEEP_HOST_FAILED,
    SWEEP_REFUSED,      /* the mark does not fit the flashes, and nothing ran */
} SweepEnding;

typedef struct SweepEnded {
    uint64_t first_use; /* the selection that first used an array, or 0 */
    uint64_t first_use_ns;
    uint32_t ending;
    int32_t status;
    uint32_t stranger;  /* the guest may have written a flash of QEMU's */
    uint32_t unused;
} SweepEnded;

#endif
