// SPDX-License-Identifier: GPL-2.0
/* A rohc device on a serial line or a KISS modem, for as long as the command runs. */
#include <asm/termbits.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/un.h>
#include <unistd.h>
/* musl has no TCGETS2 of its own. */
#include <asm/ioctls.h>

#include "../tty.h"
#include "modem.h"
#include "relay.h"

/* Where there is no termios2, termios itself takes any speed. */
#ifndef TCGETS2
#define termios2	termios
#define TCGETS2		TCGETS
#define TCSETS2		TCSETS
#endif

/* Two UARTs understand each other while their clocks are this close. */
#define SPEED_TOLERANCE_PCT	3

static struct termios2 found_mode;
static int tty;

static void restore_tty(void)
{
	/* After a hang-up all of these fail, and there is nothing to restore. */
	ioctl(tty, TCFLSH, TCIOFLUSH);
	ioctl(tty, TIOCSETD, &(int){ N_TTY });
	ioctl(tty, TCSETS2, &found_mode);
	ioctl(tty, TIOCNXCL);
}

static void open_tty(const char *path)
{
	int ldisc;

	tty = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (tty < 0)
		die("cannot open %s: %m", path);
	if (ioctl(tty, TIOCGETD, &ldisc))
		die("%s is not a terminal", path);
	if (ldisc != N_TTY)
		die("%s is in use, with line discipline %d", path, ldisc);
	if (flock(tty, LOCK_EX | LOCK_NB))
		die("%s is in use: another program has locked it", path);
	if (ioctl(tty, TCGETS2, &found_mode) || ioctl(tty, TIOCEXCL))
		die("cannot take %s: %m", path);
	atexit(restore_tty);
}

/* stty and its like can show only the speeds that have a name. */
static tcflag_t speed_code(unsigned int speed)
{
	static const unsigned int named[][2] = {
		{ 300, B300 }, { 1200, B1200 }, { 2400, B2400 }, { 4800, B4800 },
		{ 9600, B9600 }, { 19200, B19200 }, { 38400, B38400 }, { 57600, B57600 },
		{ 115200, B115200 }, { 230400, B230400 }, { 460800, B460800 },
		{ 921600, B921600 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(named); i++)
		if (named[i][0] == speed)
			return named[i][1];
	return BOTHER;
}

/* Modem lines and hardware flow control stay as stty left them. */
static void set_mode(const char *path, unsigned int speed)
{
	struct termios2 mode = found_mode;

	mode.c_iflag = INPCK;
	mode.c_oflag = 0;
	mode.c_lflag = 0;
	mode.c_cflag = (mode.c_cflag & ~(CSIZE | PARENB)) | CS8 | CREAD;
	if (speed) {
		mode.c_cflag = (mode.c_cflag & ~(CBAUD | CIBAUD)) | speed_code(speed);
		mode.c_ispeed = speed;
		mode.c_ospeed = speed;
	}
	if (ioctl(tty, TCSETS2, &mode) || ioctl(tty, TCGETS2, &mode))
		die("cannot set up %s: %m", path);
	if (speed && percent(llabs((s64)mode.c_ospeed - speed), speed) > SPEED_TOLERANCE_PCT)
		die("%s cannot do speed %u", path, speed);
}

static void make_device(const char *name, struct modem *modem)
{
	struct rohc_tty_device *device = &modem->request.device;

	if (snprintf(device->name, sizeof(device->name), "%s", name) >= sizeof(device->name))
		die("name \"%s\" is longer than %zu characters", name, sizeof(device->name) - 1);
	if (modem->kiss ? !ioctl(tty, ROHC_TTY_KISS, &modem->request) :
			  !ioctl(tty, ROHC_TTY_DEVICE, device))
		return;
	if (errno == EOPNOTSUPP)
		die("some of these words are only for a device that ip link add makes");
	if (errno == ENOTTY)
		die("the rohc module that is loaded is too old for kiss");
	if (errno == EEXIST)
		die("there already is a device named %s", name);
	if (errno == EINVAL)
		die("name \"%s\" is not valid for a device", name);
	die("cannot make %s: %m", name);
}

/* Lets systemd go on with the units that configure the device. */
static void notify_ready(void)
{
	struct sockaddr_un to = { .sun_family = AF_UNIX };
	const char *path = getenv("NOTIFY_SOCKET");
	static const char ready[] = "READY=1";
	int fd;

	if (!path || strlen(path) > sizeof(to.sun_path))
		return;
	memcpy(to.sun_path, path, strlen(path));
	if (*path == '@')
		*to.sun_path = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	if (sendto(fd, ready, strlen(ready), 0, (struct sockaddr *)&to,
		   offsetof(struct sockaddr_un, sun_path) + strlen(path)) < 0)
		warn("cannot notify the service manager: %m");
	close(fd);
}

static void on_signal(int number)
{
}

/* They stay blocked, but for interrupting a wait under the mask in @waiting. */
static void catch_signals(sigset_t *waiting)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, waiting);
	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	/* Started by nohup, we outlast the terminal. */
	if (signal(SIGHUP, on_signal) == SIG_IGN)
		signal(SIGHUP, SIG_IGN);
}

/* Returns the exit status when the device goes or a signal comes. @relay may be NULL. */
static int keep_device(const char *line, const char *dev, struct relay_side *relay,
		       const sigset_t *waiting)
{
	struct pollfd fds[3] = { { tty, POLLIN } };

	do {
		if (relay)
			relay_poll(relay, fds + 1);
		if (ppoll(fds, relay ? 3 : 1, NULL, waiting) < 0) {
			if (errno != EINTR)
				die("cannot wait: %m");
			return 0;
		}
		if (fds->revents && !(fds->revents & POLLERR)) {
			warn("%s was deleted", dev);
			return 0;
		}
	} while (!fds->revents && relay_copy(relay, fds + 1));

	warn("%s hung up, and %s is gone", line, dev);
	return EXIT_DROPPED;
}

int cmd_attach(struct args *args)
{
	const char *line = args_operand(args, "the serial port"), *name = "rohc%d", *error;
	unsigned long long speed = 0;
	struct option options[2 + MODEM_OPTIONS] = {
		{ "speed", .number = &speed, .min = 50, .max = 100000000 },
		{ "name", .text = &name },
	};
	bool remote = relay_is_address(line);
	struct relay_side relay[2] = {};
	struct modem modem = {};
	const char *dev = modem.request.device.name, *path;
	struct hc_config cfg;
	sigset_t waiting;

	modem_options(&modem, options + 2);
	args_words(args, options, &cfg);
	modem_check(&modem, &cfg);
	if (remote && speed)
		die("speed is for a serial port, and %s is none; a modem takes air-rate", line);
	path = remote ? relay_open(relay, line) : line;

	catch_signals(&waiting);
	open_tty(path);
	set_mode(path, speed);
	error = rohc_tty_enter(tty, &cfg);
	if (error)
		die("cannot attach %s: %s", line, error);
	make_device(name, &modem);
	if (modem.kiss)
		modem_tune(&modem, &cfg, dev);
	printf("%s\n", dev);
	fflush(stdout);
	notify_ready();
	return keep_device(line, dev, remote ? relay : NULL, &waiting);
}
