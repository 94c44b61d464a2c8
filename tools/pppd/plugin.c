// SPDX-License-Identifier: GPL-2.0
/* rohc.so: gives pppd the words as options, and its tty the rohc line discipline. */
#include <sys/ioctl.h>
#include <hc/ppp_option.h>

#include "../tty.h"
#include "../words.h"
#include "daemon.h"
#include "negotiate.h"

#define OPTION_PREFIX		"rohc-"
#define SUGGESTED_MAX_HEADER	168
/* What a full header may add to a packet. */
#define HEADER_GROWTH		8

char pppd_version[] = PPPD_VERSION;

static struct hc_config settings;
static int max_header = SUGGESTED_MAX_HEADER;
static void (*stock_check_options)(void);
static int line = -1;

static void describe(struct rohc_tty_direction *to, const struct direction *from)
{
	struct hc_writer w = hc_writer(to->option, sizeof(to->option));

	to->families = (from->ipv4 ? ROHC_TTY_IPV4 : 0) | (from->ipv6 ? ROHC_TTY_IPV6 : 0);
	ppp_option_put(&w, &from->channel);
}

static void agreed(const struct direction *tx, const struct direction *rx)
{
	struct rohc_tty_agreement agreement = {};

	/* Unlike the families, the profiles stay until LCP goes down. */
	if (tx->channel.profiles || rx->channel.profiles)
		agreement.peer_mru = peer_mru[0];
	describe(&agreement.tx, tx);
	describe(&agreement.rx, rx);
	if (line < 0 || !ioctl(line, ROHC_TTY_AGREE, &agreement) || !agreement.peer_mru)
		return;
	/* The peer is about to send what nobody here would decompress. */
	error("Couldn't start ROHC: %m");
	ppp_set_status(EXIT_FATAL_ERROR);
	kill_link = 1;
}

/* pppd is in these two phases only while LCP is open. */
static void follow_lcp(void *context, int new_phase)
{
	if (new_phase != PHASE_NETWORK && new_phase != PHASE_RUNNING)
		negotiate_forget();
}

static int establish(int fd)
{
	const char *why = rohc_tty_enter(fd, &settings);
	int channel = -1;

	if (!why && ioctl(fd, ROHC_TTY_PPP))
		why = errno == ENOPKG ? "load ppp_generic before rohc, as modprobe does" :
					strerror(errno);
	if (why)
		error("Couldn't set tty to ROHC discipline: %s", why);
	else
		channel = ppp_generic_establish(fd);

	if (channel < 0) {
		ioctl(fd, TIOCSETD, &(int){ N_TTY });
		return -1;
	}
	if (ioctl(fd, TIOCEXCL))
		warn("Couldn't make tty exclusive: %m");
	line = fd;
	return channel;
}

static void disestablish(int fd)
{
	line = -1;
	tty_disestablish_ppp(fd);
}

/* In each of these cases the line discipline would never see an IP header. */
static const char *conflict(void)
{
	if (the_channel != &tty_channel)
		return "a link that is not a tty";
	if (ppp_sync_serial())
		return "sync";
	if (multilink)
		return "multilink";
	return ccp_wantoptions[0].mppe ? "MPPE" : NULL;
}

static void check_conflicts(void *context, int new_phase)
{
	if (!conflict())
		return;
	ppp_option_error("the rohc plug-in does not work with %s", conflict());
	exit(EXIT_OPTION_ERROR);
}

/* A flow of full-size packets is compressed only once its full header has fitted. */
static void leave_room_in_mru(void)
{
	if (lcp_wantoptions[0].mru != DEFMRU || lcp_allowoptions[0].mru != MAXMRU)
		return;
	lcp_wantoptions[0].mru = DEFMRU + HEADER_GROWTH;
	/* This is the mtu option. */
	lcp_allowoptions[0].mru = DEFMRU;
}

static void check_and_start(void)
{
	check_conflicts(NULL, 0);
	stock_check_options();
	/* CCP, too, would hide the headers: ppp_generic applies it first. */
	ccp_protent.enabled_flag = 0;
	leave_room_in_mru();
	settings.rx.max_header = max_header;
	negotiate_init(&settings.rx, agreed);
	ppp_add_notify(NF_PHASE_CHANGE, follow_lcp, NULL);
}

static int take_word(char **argv)
{
	int attr = word_find(current_option + strlen(OPTION_PREFIX));
	const char *why = word_apply(&settings, attr, *argv);

	if (why)
		ppp_option_error(OPTION_PREFIX "%s", why);
	return !why;
}

static option_t options[IFLA_ROHC_MAX + 2] = {
	{ OPTION_PREFIX "max-header", o_int, &max_header, "Longest header that the peer may compress",
	  OPT_PRIO | OPT_LIMITS, .upper_limit = U16_MAX, .lower_limit = 20 },
};

void plugin_init(void)
{
	option_t *option = options + 1;
	int attr;

	hc_config_init(&settings);
	hc_for_each_setting(attr) {
		if (hc_settings[attr].schemes != BIT(ROHC_SCHEME_ROHC))
			continue;
		*option = (option_t){
			.type = o_special,
			.addr = take_word,
			.description = (char *)hc_settings[attr].values,
			.flags = OPT_A2LIST,
		};
		if (asprintf(&option++->name, OPTION_PREFIX "%s", hc_settings[attr].word) < 0)
			novm("option name");
	}
	ppp_add_options(options);

	stock_check_options = tty_channel.check_options;
	tty_channel.check_options = check_and_start;
	tty_channel.establish_ppp = establish;
	tty_channel.disestablish_ppp = disestablish;
	/* Another plug-in's channel does not call check_and_start(). */
	ppp_add_notify(NF_PHASE_CHANGE, check_conflicts, NULL);
}
