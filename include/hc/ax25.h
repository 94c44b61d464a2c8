/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Call signs, and the address and control fields of a UI frame (AX.25 version 2.2).
 *
 * A station is a call sign with its SSID, held as a number of 40 bits: six bits for
 * each of six characters, counted from the space, and then four for the SSID. No
 * station has the number 0.
 */
#ifndef _HC_AX25_H
#define _HC_AX25_H

#include <hc/bytes.h>

/* Two addresses and the control field. */
#define AX25_UI_HEADER_LEN	15
/* "N0CALL-15" and its terminator. */
#define AX25_TEXT_SIZE		10

/* QST, the destination that by custom means every station. */
#define AX25_EVERYONE		0xc73d000000ULL

u64 ax25_station_parse(const char *text);
void ax25_station_format(u64 station, char text[AX25_TEXT_SIZE]);
void ax25_station_to_mac(u64 station, u8 mac[6]);
u64 ax25_station_from_mac(const u8 mac[6]);

void ax25_ui_put(struct hc_writer *w, u64 dst, u64 src);
bool ax25_ui_get(struct hc_reader *r, u64 *dst, u64 *src);

#endif /* _HC_AX25_H */
