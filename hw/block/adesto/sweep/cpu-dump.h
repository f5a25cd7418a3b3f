/*
 * What a debugger needs in order to tell where the firmware is
 *
 * A dump is made of little-endian words: r0 to r15, the status register, the
 * process stack pointer, and 1 for a Cortex-M or else 0. Pieces of memory
 * follow, each as its address, its length and its bytes. The sweep's dump.py
 * reads it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_SWEEP_CPU_DUMP_H
#define HW_BLOCK_ADESTO_SWEEP_CPU_DUMP_H

/*
 * Replace @dump with the registers and the stack of the CPU that is accessing
 * a device now. It is left empty if there is none, or if that is no 32-bit Arm.
 */
void adesto_cpu_dump_take(GByteArray *dump);

/*
 * Add the code at each address that may be in the backtrace, by which an ELF
 * file is known to be the right one. This takes longer, so it is left until
 * the dump is sure to be used.
 */
void adesto_cpu_dump_add_code(GByteArray *dump);

#endif
