#include "qemu/osdep.h"
#include "internal.h"

void stm32_accept_old_snapshots(STM32SocState *soc)
{
}
