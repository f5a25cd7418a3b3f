/*
 * What the factory writes into an STM32: its unique ID, size and calibration
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SIGNATURE_H
#define HW_ARM_STM32_SIGNATURE_H

#include "exec/hwaddr.h"

/* The addresses lie in the KiB at @base, whose other bytes are erased */
typedef struct STM32Signature {
    hwaddr base;
    hwaddr uid;
    hwaddr flash_size;
    hwaddr calibration; /* VREFINT_CAL, TS_CAL1 and TS_CAL2; 0 for none */
    uint16_t flash_kib;
} STM32Signature;

bool stm32_signature_create(DeviceState *soc, const STM32Signature *signature,
                            Error **errp);

#endif
