/* SPDX-License-Identifier: GPL-2.0 */
/* A line to HOST:PORT: a pty for the module, and a TCP connection behind it. */
#ifndef _ROHCCTL_RELAY_H
#define _ROHCCTL_RELAY_H

#include <poll.h>

#include "rohcctl.h"

/**
 * struct relay_side - the pty's master, or the socket
 * @fd: its descriptor
 * @len: how many octets have been read from it and not yet written to the other side
 * @data: those octets
 */
struct relay_side {
	int fd;
	size_t len;
	u8 data[1024];
};

bool relay_is_address(const char *line);
const char *relay_open(struct relay_side sides[2], const char *address);
void relay_poll(const struct relay_side sides[2], struct pollfd fds[2]);
bool relay_copy(struct relay_side sides[2], const struct pollfd fds[2]);

#endif /* _ROHCCTL_RELAY_H */
