# SPDX-License-Identifier: GPL-2.0-or-later
#
# Builds the firmware in the current folder. Nothing here is special to QEMU.

# A project that CubeMX has generated, and a folder that has lfs2.c.
CUBEMX = cubemx
LITTLEFS = littlefs

here := $(dir $(lastword $(MAKEFILE_LIST)))
# workload.elf is built if this folder has the sweep's workload.c.
WORKLOAD = $(here)../workload

hal := $(CUBEMX)/Drivers/STM32F4xx_HAL_Driver
vpath %.c $(here) $(hal)/Src $(LITTLEFS) $(WORKLOAD)

CC = arm-none-eabi-gcc
TARGET_ARCH = -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard \
              --specs=nano.specs
CPPFLAGS = -MMD -DSTM32F407xx -DUSE_HAL_DRIVER -I$(WORKLOAD) \
           -DLFS2_NO_DEBUG -DLFS2_NO_WARN -DLFS2_NO_ERROR \
           $(addprefix -isystem ,$(CUBEMX)/Core/Inc $(hal)/Inc $(LITTLEFS) \
             $(CUBEMX)/Drivers/CMSIS/Include \
             $(CUBEMX)/Drivers/CMSIS/Device/ST/STM32F4xx/Include)
CFLAGS = -std=gnu11 -O2 -g -ffunction-sections -fdata-sections
LDFLAGS = -nostartfiles --specs=nosys.specs -Wl,--gc-sections

ours := startup.o console.o spi.o flash.o dataflash.o nor.o storage.o
theirs := cubemx-main.o cubemx-system_stm32f4xx.o cubemx-stm32f4xx_hal_msp.o \
          stm32f4xx_hal.o stm32f4xx_hal_cortex.o stm32f4xx_hal_dma.o \
          stm32f4xx_hal_gpio.o stm32f4xx_hal_rcc.o lfs2.o lfs2_util.o
methods := polled interrupts dma
varied := main.o keys.o workload.o $(methods:%=spi-%.o)
programs := $(methods:=.elf) sweep.elf \
            $(if $(wildcard $(WORKLOAD)/workload.c),workload.elf)

all: $(programs)

$(methods:=.elf): %.elf: main.o spi-%.o
sweep.elf: sweep-main.o spi-dma.o
workload.elf: keys.o workload.o spi-polled.o
$(programs): $(here)firmware.ld $(ours) $(theirs)
	$(LINK.o) -T $(here)firmware.ld -o $@ $(filter %.o,$^)

cubemx-%.o: $(CUBEMX)/Core/Src/%.c
	$(COMPILE.c) -o $@ $<

sweep-main.o: main.c
	$(COMPILE.c) -DSAVES_PER_BOOT=20 -o $@ $<

$(ours) $(varied): CFLAGS += -Wall -Wextra -Werror -Wno-unused-parameter
$(ours) $(theirs) $(varied) sweep-main.o: $(here)Makefile

-include $(wildcard *.d)
