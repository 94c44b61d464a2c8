// SPDX-License-Identifier: GPL-2.0
/* Fits the IP stack's own queue and timers to a KISS modem, for a device that is new. */
#include <net/if.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>

#include "modem.h"

/* Neighbours are asked again after about this long, where Linux would take 30 s. */
#define REACHABLE_MS	600000
/* CoDel's clock wraps after little more than twice this. */
#define CODEL_MAX_MS	1000000U
/* As many as the device's own queue length. */
#define QUEUE_PACKETS	100

/* A kernel without IPv6 lacks some of the files, and then needs none of them. */
static void set_sysctl(const char *folder, const char *dev, const char *name, unsigned int value)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "/proc/sys/net/%s/%s/%s", folder, dev, name);
	file = fopen(path, "we");
	if (file)
		fprintf(file, "%u\n", value);
	if (file ? fclose(file) : errno != ENOENT)
		warn("cannot set %s to %u: %m", path, value);
}

/* Returns 0, or -1 with errno set. */
static int send_request(const struct nlmsghdr *request)
{
	struct mnl_socket *socket = mnl_socket_open(NETLINK_ROUTE);
	char reply[1024];
	ssize_t len;
	int error;

	if (!socket)
		return -1;
	len = mnl_socket_sendto(socket, request, request->nlmsg_len);
	if (len >= 0)
		len = mnl_socket_recvfrom(socket, reply, sizeof(reply));
	if (len >= 0)
		len = mnl_cb_run(reply, len, 0, 0, NULL, NULL);
	error = errno;
	mnl_socket_close(socket);
	errno = error;
	return len < 0 ? -1 : 0;
}

/*
 * fq_codel lets a keystroke pass a download. By default it also drops what has waited
 * for 5 ms, which here is every burst, so it may wait as long as a full packet takes.
 * A kernel without fq_codel keeps its default qdisc.
 */
static void set_qdisc(const struct kiss_config *cfg, const char *dev)
{
	u32 target_ms = kiss_turn_ms(cfg) * DIV_ROUND_UP(KISS_DEFAULT_MTU, cfg->frame_size);
	u32 interval_ms = min(2 * target_ms + kiss_round_trip_ms(cfg), CODEL_MAX_MS);
	char buf[256] __aligned(NLMSG_ALIGNTO) = {};
	struct nlmsghdr *request = mnl_nlmsg_put_header(buf);
	struct tcmsg *tc = mnl_nlmsg_put_extra_header(request, sizeof(*tc));
	struct nlattr *options;

	request->nlmsg_type = RTM_NEWQDISC;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | NLM_F_CREATE | NLM_F_REPLACE;
	tc->tcm_ifindex = if_nametoindex(dev);
	tc->tcm_parent = TC_H_ROOT;
	mnl_attr_put_strz(request, TCA_KIND, "fq_codel");
	options = mnl_attr_nest_start(request, TCA_OPTIONS);
	mnl_attr_put_u32(request, TCA_FQ_CODEL_TARGET, min(target_ms, interval_ms) * 1000);
	mnl_attr_put_u32(request, TCA_FQ_CODEL_INTERVAL, interval_ms * 1000);
	mnl_attr_put_u32(request, TCA_FQ_CODEL_QUANTUM, cfg->frame_size);
	mnl_attr_put_u32(request, TCA_FQ_CODEL_LIMIT, QUEUE_PACKETS);
	mnl_attr_nest_end(request, options);
	if (send_request(request) && errno != ENOENT)
		warn("cannot give %s a qdisc for its air rate: %m", dev);
}

/*
 * IPv6 would key the transmitter for ever to look for a router. ARP and neighbour
 * discovery would ask again before the first answer can have come.
 */
void modem_tune(const struct modem *modem, const struct hc_config *cfg, const char *dev)
{
	static const char *const tables[] = { "ipv4/neigh", "ipv6/neigh" };
	unsigned int round_trip = kiss_round_trip_ms(&modem->cfg);

	if (modem->cfg.air_rate)
		set_qdisc(&modem->cfg, dev);
	set_sysctl("ipv6/conf", dev, "router_solicitations", 0);
	for (size_t i = 0; cfg->multipoint && i < ARRAY_SIZE(tables); i++) {
		set_sysctl(tables[i], dev, "retrans_time_ms", round_trip);
		set_sysctl(tables[i], dev, "delay_first_probe_time", 5 + round_trip / 1000);
		set_sysctl(tables[i], dev, "base_reachable_time_ms", REACHABLE_MS);
	}
}
