// SPDX-License-Identifier: GPL-2.0
/* Copies between a pty and the TCP port of a software modem or a terminal server. */
#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <unistd.h>

#include "relay.h"

/* Some ports have colons in their names, but those have slashes too. */
bool relay_is_address(const char *line)
{
	return strchr(line, ':') && !strchr(line, '/') && access(line, F_OK);
}

/* @address is HOST:PORT, where an IPv6 address is in brackets. */
static struct addrinfo *resolve(const char *address)
{
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM }, *found;
	char *copy = need_memory(strdup(address)), *host = copy, *port = strrchr(host, ':');
	unsigned long long number;
	int err;

	*port++ = '\0';
	if (*host == '[' && port[-2] == ']') {
		host++;
		port[-2] = '\0';
	}
	if (!*host || !parse_number(port, U16_MAX, &number) || !number)
		die("%s must be a serial port, or HOST:PORT with a port from 1 to 65535", address);
	err = getaddrinfo(host, port, &hints, &found);
	if (err)
		die("cannot find %s: %s", address, gai_strerror(err));
	free(copy);
	return found;
}

static int connect_to(const char *address)
{
	struct addrinfo *found = resolve(address);
	int fd = -1, error = 0, on = 1;

	for (struct addrinfo *to = found; to && fd < 0; to = to->ai_next) {
		fd = socket(to->ai_family, to->ai_socktype | SOCK_CLOEXEC, to->ai_protocol);
		if (fd >= 0 && !connect(fd, to->ai_addr, to->ai_addrlen))
			break;
		error = errno;
		if (fd >= 0)
			close(fd);
		fd = -1;
	}
	freeaddrinfo(found);
	if (fd < 0)
		die("cannot connect to %s: %s", address, strerror(error));

	/* A frame must not wait for the next, and a host that has vanished must be noticed. */
	if (setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on)) ||
	    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof(on)) ||
	    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){ 60 }, sizeof(int)) ||
	    fcntl(fd, F_SETFL, O_NONBLOCK))
		die("cannot set up the connection to %s: %m", address);
	return fd;
}

/* Connects, and returns the path of the tty that stands for the connection. */
const char *relay_open(struct relay_side sides[2], const char *address)
{
	const char *path;

	signal(SIGPIPE, SIG_IGN);
	sides[0].fd = connect_to(address);
	sides[1].fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	path = sides[1].fd < 0 || unlockpt(sides[1].fd) ? NULL : ptsname(sides[1].fd);
	if (!path)
		die("cannot make a pty for %s: %m", address);
	return path;
}

/* Says what to wait for. A side is read again only when the other has taken it all. */
void relay_poll(const struct relay_side sides[2], struct pollfd fds[2])
{
	for (int i = 0; i < 2; i++) {
		fds[i].fd = sides[i].fd;
		fds[i].events = (sides[i].len ? 0 : POLLIN) | (sides[!i].len ? POLLOUT : 0);
	}
}

/* Returns false once the connection has ended. */
bool relay_copy(struct relay_side sides[2], const struct pollfd fds[2])
{
	for (int i = 0; i < 2; i++) {
		struct relay_side *from = &sides[i];
		ssize_t len;

		if (fds[i].revents & (POLLERR | POLLHUP))
			return false;
		if (fds[i].revents & POLLIN) {
			len = read(from->fd, from->data, sizeof(from->data));
			if (!len || (len < 0 && errno != EAGAIN))
				return false;
			from->len = max(len, 0);
		}
		len = from->len ? write(sides[!i].fd, from->data, from->len) : 0;
		if (len < 0 && errno != EAGAIN)
			return false;
		if (len > 0) {
			from->len -= len;
			memmove(from->data, from->data + len, from->len);
		}
	}
	return true;
}
