// SPDX-License-Identifier: GPL-2.0
#include <linux/genetlink.h>
#include <linux/rtnetlink.h>
#include <net/if.h>

#include "netlink.h"

#define BUFFER_SIZE	32768

struct receiver {
	reply_fn reply;
	void *data;
};

static struct mnl_socket *socket_;
static const char *device;
static u16 family;
static u32 group;

static int keep_attr(const struct nlattr *attr, void *attrs)
{
	if (mnl_attr_get_type(attr) < ATTRS_MAX)
		((const struct nlattr **)attrs)[mnl_attr_get_type(attr)] = attr;
	return MNL_CB_OK;
}

/* @nest may be NULL, which has no attributes. */
void attrs_parse(const struct nlattr *nest, const struct nlattr **attrs)
{
	memset(attrs, 0, ATTRS_MAX * sizeof(*attrs));
	if (nest)
		mnl_attr_parse_nested(nest, keep_attr, attrs);
}

/* Of any width; 0 if absent. */
u64 attr_number(const struct nlattr *attr)
{
	switch (attr ? mnl_attr_get_payload_len(attr) : 0) {
	case sizeof(u16):
		return mnl_attr_get_u16(attr);
	case sizeof(u32):
		return mnl_attr_get_u32(attr);
	case sizeof(u64):
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

const char *attr_string(const struct nlattr *attr)
{
	return attr ? mnl_attr_get_str(attr) : "";
}

/* A newer module may know more than we do. */
const char *name_of(const char *const *names, size_t count, u64 number)
{
	return number < count ? names[number] : "unknown";
}

static int on_message(const struct nlmsghdr *message, void *data)
{
	const struct genlmsghdr *genl = mnl_nlmsg_get_payload(message);
	const struct nlattr *attrs[ATTRS_MAX] = {};
	const struct receiver *receiver = data;

	mnl_attr_parse(message, sizeof(*genl), keep_attr, attrs);
	if (receiver->reply)
		receiver->reply(genl->cmd, attrs, receiver->data);
	return MNL_CB_OK;
}

__attribute__((noreturn))
static void explain(int error, const char *sentence)
{
	if (!family && error == ENOENT)
		die("the rohc module is not loaded; run \"modprobe rohc\", or insmod rohc.ko");
	if (error == EPERM && !sentence)
		die("this needs CAP_NET_ADMIN; run it as root");
	if (error == ENODEV && device)
		die("%s is no rohc link", device);
	die("%s%s%s", device ?: "", device ? ": " : "", sentence ?: strerror(error));
}

/* Both an ACK and the end of a dump start with an error code. */
static int on_end(const struct nlmsghdr *message, void *data)
{
	const int *error = mnl_nlmsg_get_payload(message);
	const struct nlattr *attrs[ATTRS_MAX] = {};

	if (*error >= 0)
		return MNL_CB_STOP;
	if (message->nlmsg_flags & NLM_F_ACK_TLVS)
		mnl_attr_parse(message, message->nlmsg_type == NLMSG_ERROR ?
			       sizeof(struct nlmsgerr) : sizeof(*error), keep_attr, attrs);
	explain(-*error, attrs[NLMSGERR_ATTR_MSG] ?
			 attr_string(attrs[NLMSGERR_ATTR_MSG]) : NULL);
}

static void receive(reply_fn reply, void *data)
{
	mnl_cb_t ends[] = { [NLMSG_ERROR] = on_end, [NLMSG_DONE] = on_end };
	char buffer[BUFFER_SIZE] __aligned(8);
	struct receiver receiver = { reply, data };
	int result = MNL_CB_OK;

	while (result > MNL_CB_STOP) {
		ssize_t len = mnl_socket_recvfrom(socket_, buffer, sizeof(buffer));

		if (len < 0 && errno == ENOBUFS) {
			warn("some events were lost");
			continue;
		}
		result = len < 0 ? MNL_CB_ERROR :
			 mnl_cb_run2(buffer, len, 0, 0, on_message, &receiver, ends,
				     ARRAY_SIZE(ends));
	}
	if (result < 0)
		die("netlink: %m");
}

static struct nlmsghdr *header_start(u16 type, u16 flags)
{
	static char buffer[4096] __aligned(8);
	struct nlmsghdr *message = mnl_nlmsg_put_header(memset(buffer, 0, sizeof(buffer)));

	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | flags;
	return message;
}

static struct nlmsghdr *message_start(u16 type, u8 cmd, u16 flags)
{
	struct nlmsghdr *message = header_start(type, flags);
	struct genlmsghdr *genl = mnl_nlmsg_put_extra_header(message, sizeof(*genl));

	genl->cmd = cmd;
	genl->version = ROHC_GENL_VERSION;
	return message;
}

void request_run(struct nlmsghdr *request, reply_fn reply, void *data)
{
	if (mnl_socket_sendto(socket_, request, request->nlmsg_len) < 0)
		die("netlink: %m");
	receive(reply, data);
}

static void on_family(u8 cmd, const struct nlattr **attrs, void *data)
{
	const struct nlattr *entry, *fields[ATTRS_MAX];

	family = attr_number(attrs[CTRL_ATTR_FAMILY_ID]);
	if (!attrs[CTRL_ATTR_MCAST_GROUPS])
		return;
	mnl_attr_for_each_nested(entry, attrs[CTRL_ATTR_MCAST_GROUPS]) {
		attrs_parse(entry, fields);
		if (!strcmp(attr_string(fields[CTRL_ATTR_MCAST_GRP_NAME]), ROHC_GENL_GROUP))
			group = attr_number(fields[CTRL_ATTR_MCAST_GRP_ID]);
	}
}

static void open_socket(int protocol)
{
	int on = 1;

	socket_ = mnl_socket_open(protocol);
	if (!socket_ || mnl_socket_bind(socket_, 0, MNL_SOCKET_AUTOPID))
		die("netlink: %m");
	mnl_socket_setsockopt(socket_, NETLINK_CAP_ACK, &on, sizeof(on));
	mnl_socket_setsockopt(socket_, NETLINK_EXT_ACK, &on, sizeof(on));
}

static void connect_once(void)
{
	struct nlmsghdr *request;

	if (socket_)
		return;
	open_socket(NETLINK_GENERIC);
	request = message_start(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, NLM_F_ACK);
	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, ROHC_GENL_NAME);
	request_run(request, on_family, NULL);
}

/* @dev may be NULL. */
struct nlmsghdr *request_start(u8 cmd, bool dump, const char *dev)
{
	struct nlmsghdr *request;

	connect_once();
	request = message_start(family, cmd, dump ? NLM_F_DUMP : NLM_F_ACK);
	device = dev;
	if (dev && !if_nametoindex(dev))
		die("there is no device %s", dev);
	if (dev)
		mnl_attr_put_u32(request, ROHC_A_IFINDEX, if_nametoindex(dev));
	return request;
}

/* Dumps what belongs to a link, from within the reply to another request. */
void request_nested(u8 cmd, u32 ifindex, reply_fn reply, void *data)
{
	struct nlmsghdr *request = message_start(family, cmd, NLM_F_DUMP);
	struct mnl_socket *outer = socket_;

	mnl_attr_put_u32(request, ROHC_A_IFINDEX, ifindex);
	open_socket(NETLINK_GENERIC);
	request_run(request, reply, data);
	mnl_socket_close(socket_);
	socket_ = outer;
}

/* The one request that goes to rtnetlink. No other may follow it. */
struct nlmsghdr *request_new_link(void)
{
	/* Looking for the family loads the module, or says that it is missing. */
	connect_once();
	mnl_socket_close(socket_);
	open_socket(NETLINK_ROUTE);
	return header_start(RTM_NEWLINK, NLM_F_ACK | NLM_F_CREATE | NLM_F_EXCL);
}

void events_listen(reply_fn reply, void *data)
{
	connect_once();
	if (mnl_socket_setsockopt(socket_, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		explain(errno, NULL);
	receive(reply, data);
}
