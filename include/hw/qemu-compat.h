/*
 * What differs between QEMU 10.0 and 11.1, for the files that build on both
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_QEMU_COMPAT_H
#define HW_QEMU_COMPAT_H

#include "hw/core/cpu.h"

#if QEMU_VERSION_MAJOR >= 11

#include "accel/tcg/cpu-loop.h"
#include "exec/icount.h"
#include "hw/arm/machines-qom.h"
#include "hw/core/boards.h"
#include "hw/core/irq.h"
#include "hw/core/loader.h"
#include "hw/core/qdev-clock.h"
#include "hw/core/qdev-properties.h"
#include "hw/core/qdev-properties-system.h"
#include "hw/core/registerfields.h"
#include "hw/core/sysbus.h"
#include "hw/core/vmstate-if.h"
#include "system/address-spaces.h"
#include "system/ramblock.h"
#include "system/ramlist.h"

typedef const void *ClassData;

#define ARM_MACHINE_INTERFACES arm_machine_interfaces
#define turn_arm_cpu_off(cpu) \
    ((cpu)->power_state = PSCI_OFF, (cpu)->env.halt_reason = HALT_PSCI)
#define gdb_core_xml_of(cpu) ((cpu)->cc->gdb_core_xml_file ?: \
    (cpu)->cc->gdb_get_core_xml_file ? (cpu)->cc->gdb_get_core_xml_file(cpu) \
                                     : NULL)
#define qatomic_set_i64 qatomic_set
#define invalidate_code(first, last) tb_invalidate_phys_range(NULL, first, last)
#define load_vmstate(f, ...) vmstate_load_state(f, __VA_ARGS__, NULL)
#define load_device_state(f) qemu_load_device_state(f, NULL)
#define save_device_state(f) qemu_save_device_state(f, NULL)
#define DEVICE_STATE_HEADER_SIZE 0

static inline hwaddr cpu_get_phys_page_attrs_debug(CPUState *cpu, vaddr page,
                                                   MemTxAttrs *attrs)
{
    TranslateForDebugResult result = { };
    bool is_mapped = cpu_translate_for_debug(cpu, page, &result);

    *attrs = result.attrs;
    return is_mapped ? result.physaddr : -1;
}

#else

#include "exec/address-spaces.h"
#include "exec/ramblock.h"
#include "hw/boards.h"
#include "hw/irq.h"
#include "hw/loader.h"
#include "hw/qdev-clock.h"
#include "hw/qdev-properties.h"
#include "hw/qdev-properties-system.h"
#include "hw/registerfields.h"
#include "hw/sysbus.h"
#include "hw/vmstate-if.h"
#ifdef COMPILING_PER_TARGET
#include "exec/exec-all.h"
#endif

typedef void *ClassData;

#define ARM_MACHINE_INTERFACES NULL
#define turn_arm_cpu_off(cpu) ((cpu)->power_state = PSCI_OFF)
#define gdb_core_xml_of(cpu) ((cpu)->cc->gdb_core_xml_file)
#define CharFrontend CharBackend
#define queue_tb_flush tb_flush
#define invalidate_code tb_invalidate_phys_range
#define load_vmstate vmstate_load_state
#define load_device_state qemu_load_device_state
#define save_device_state qemu_save_device_state
/* A magic number and a version, which load_device_state() does not take */
#define DEVICE_STATE_HEADER_SIZE 8

#endif

#endif
