# SPDX-License-Identifier: GPL-2.0-or-later
#
# Builds the firmware in the current folder. Nothing here is special to QEMU.

here := $(dir $(lastword $(MAKEFILE_LIST)))

# A project that CubeMX has generated, and the example whose drivers we share.
CUBEMX = cubemx
DRIVERS = $(here)../stm32-littlefs

hal := $(CUBEMX)/Drivers/STM32F4xx_HAL_Driver
vpath %.c $(here) $(DRIVERS) $(hal)/Src

CC = arm-none-eabi-gcc
OBJCOPY = arm-none-eabi-objcopy
TARGET_ARCH = -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard \
              --specs=nano.specs
CPPFLAGS = -MMD -DSTM32F407xx -DUSE_HAL_DRIVER -I$(DRIVERS) \
           $(addprefix -isystem ,$(CUBEMX)/Core/Inc $(hal)/Inc \
             $(CUBEMX)/Drivers/CMSIS/Include \
             $(CUBEMX)/Drivers/CMSIS/Device/ST/STM32F4xx/Include)
CFLAGS = -std=gnu11 -Os -g -ffunction-sections -fdata-sections
LDFLAGS = -nostartfiles --specs=nosys.specs -Wl,--gc-sections,--nmagic \
          -T $(DRIVERS)/firmware.ld

common := startup.o console.o cubemx-main.o cubemx-system_stm32f4xx.o \
          stm32f4xx_hal.o stm32f4xx_hal_cortex.o stm32f4xx_hal_gpio.o \
          stm32f4xx_hal_rcc.o
loader := boot-loader.o spi.o spi-polled.o flash.o dataflash.o nor.o \
          stm32f4xx_hal_flash.o stm32f4xx_hal_flash_ex.o

all: boot-loader.elf version-1.img version-2.img

boot-loader.elf: $(common) $(loader) $(here)boot-loader.ld
	$(LINK.o) -o $@ $^

cubemx-%.o: $(CUBEMX)/Core/Src/%.c
	$(COMPILE.c) -o $@ $<

version-%.o: application.c $(here)Makefile
	$(COMPILE.c) -DVERSION=$* -o $@ $<

# At SLOT_ADDRESS + IMAGE_HEADER_SIZE
version-%.elf: $(common) version-%.o
	$(LINK.o) -Wl,--section-start=.text=0x08004200 -o $@ $^

version-%.bin: version-%.elf
	$(OBJCOPY) -O binary $< $@

version-%.img: version-%.bin $(here)make-image
	$(here)make-image $* $< $@

boot-loader.o version-%.o: CFLAGS += -Wall -Wextra -Werror
$(common) $(loader): $(here)Makefile

.SECONDARY:
%.d: ;
-include $(wildcard *.d)
