// SPDX-License-Identifier: GPL-2.0
/* The commands that look at contexts, and those that act on them. */
#include <arpa/inet.h>
#include <ctype.h>

#include "show.h"

#define FEEDBACK_MAX	1024

static const char *const sides[] = { "tx", "rx" };
static const char *const events[] = { "created", "removed", "damaged", "repaired" };
static const char *const states[] = {
	"initializing", "optimistic", "acknowledged", "no-context", "repair", "full-context",
};

static struct hc_flow flow_of(const struct nlattr **fields)
{
	const struct nlattr *src = fields[ROHC_A_CONTEXT_SRC];
	const struct nlattr *dst = fields[ROHC_A_CONTEXT_DST];
	struct hc_flow flow = {
		.protocol = attr_number(fields[ROHC_A_CONTEXT_PROTOCOL]),
		.src_port = attr_number(fields[ROHC_A_CONTEXT_SRC_PORT]),
		.dst_port = attr_number(fields[ROHC_A_CONTEXT_DST_PORT]),
		.id = attr_number(fields[ROHC_A_CONTEXT_FLOW_ID]),
	};

	if (src && dst) {
		flow.ip_version = mnl_attr_get_payload_len(src) == 4 ? 4 : 6;
		memcpy(flow.src, mnl_attr_get_payload(src), flow.ip_version == 4 ? 4 : 16);
		memcpy(flow.dst, mnl_attr_get_payload(dst), flow.ip_version == 4 ? 4 : 16);
	}
	return flow;
}

static const char *profile_of(const struct nlattr **fields)
{
	int profile = hc_profile_by_id(attr_number(fields[ROHC_A_CONTEXT_PROFILE]));

	/* The schemes without profiles report 0 for a context that has a flow. */
	if (profile == HC_PROFILE_UNCOMPRESSED && fields[ROHC_A_CONTEXT_SRC])
		return "-";
	return profile < 0 ? "unknown" : hc_profiles[profile].name;
}

static void json_context(const char *key, const struct nlattr **attrs, const struct nlattr **fields)
{
	struct hc_flow flow = flow_of(fields);
	int family = flow.ip_version == 4 ? AF_INET : AF_INET6;
	char text[INET6_ADDRSTRLEN];

	json_open(key, '{');
	if (attrs[ROHC_A_NEIGHBOUR])
		json_string("neighbour", neighbour_text(attrs));
	json_string("side", NAME_OF(sides, fields[ROHC_A_CONTEXT_SIDE]));
	json_uint("cid", attr_number(fields[ROHC_A_CONTEXT_CID]));
	json_string("profile", profile_of(fields));
	json_string("state", NAME_OF(states, fields[ROHC_A_CONTEXT_STATE]));
	json_uint("age_ms", attr_number(fields[ROHC_A_CONTEXT_AGE_US]) / 1000);
	json_uint("idle_ms", attr_number(fields[ROHC_A_CONTEXT_IDLE_US]) / 1000);
	json_uint("packets", attr_number(fields[ROHC_A_CONTEXT_PACKETS]));
	json_int("bytes_saved", attr_number(fields[ROHC_A_CONTEXT_BYTES_SAVED]));
	if (flow.ip_version) {
		json_open("flow", '{');
		json_uint("protocol", flow.protocol);
		json_string("src", inet_ntop(family, flow.src, text, sizeof(text)));
		json_string("dst", inet_ntop(family, flow.dst, text, sizeof(text)));
		json_uint("src_port", flow.src_port);
		json_uint("dst_port", flow.dst_port);
		json_uint("id", flow.id);
		json_close('}');
	}
	json_close('}');
}

struct listing {
	bool json;
	bool started;
	char neighbour[64];
};

static void listing_start(struct listing *listing)
{
	if (listing->started)
		return;
	listing->started = true;
	if (listing->json)
		json_open(NULL, '[');
	else
		printf("%-4s %5s %-14s %-12s %9s %9s %10s %10s  FLOW\n", "SIDE", "CID",
		       "PROFILE", "STATE", "AGE", "IDLE", "PACKETS", "SAVED");
}

static void on_context(u8 cmd, const struct nlattr **attrs, void *data)
{
	const struct nlattr *fields[ATTRS_MAX];
	struct listing *listing = data;
	struct hc_flow flow;

	listing_start(listing);
	attrs_parse(attrs[ROHC_A_CONTEXT], fields);
	if (listing->json) {
		json_context(NULL, attrs, fields);
		return;
	}
	if (attrs[ROHC_A_NEIGHBOUR] && strcmp(listing->neighbour, neighbour_text(attrs))) {
		snprintf(listing->neighbour, sizeof(listing->neighbour), "%s",
			 neighbour_text(attrs));
		printf("neighbour %s\n", listing->neighbour);
	}
	flow = flow_of(fields);
	printf("%-4s %5llu %-14s %-12s %9s %9s %10llu %10s  %s\n",
	       NAME_OF(sides, fields[ROHC_A_CONTEXT_SIDE]),
	       attr_number(fields[ROHC_A_CONTEXT_CID]), profile_of(fields),
	       NAME_OF(states, fields[ROHC_A_CONTEXT_STATE]),
	       human_time(attr_number(fields[ROHC_A_CONTEXT_AGE_US]) / 1e6),
	       human_time(attr_number(fields[ROHC_A_CONTEXT_IDLE_US]) / 1e6),
	       attr_number(fields[ROHC_A_CONTEXT_PACKETS]),
	       human_bytes((s64)attr_number(fields[ROHC_A_CONTEXT_BYTES_SAVED])),
	       human_flow(&flow));
}

int cmd_contexts(struct args *args)
{
	const char *dev = args_operand(args, "the device");
	struct listing listing = { .json = args->json };

	args_words(args, NULL, NULL);
	request_run(request_start(ROHC_CMD_GET_CONTEXT, true, dev), on_context, &listing);
	listing_start(&listing);
	if (args->json)
		json_close(']');
	return 0;
}

struct watch {
	const char *dev;
	bool json;
};

static void on_event(u8 cmd, const struct nlattr **attrs, void *data)
{
	const char *dev = attr_string(attrs[ROHC_A_IFNAME]);
	const struct nlattr *bytes = attrs[ROHC_A_FEEDBACK], *fields[ATTRS_MAX];
	const char *event = bytes ? "feedback" : NAME_OF(events, attrs[ROHC_A_EVENT]);
	const char *neighbour = attrs[ROHC_A_NEIGHBOUR] ? neighbour_text(attrs) : "";
	char hex[2 * FEEDBACK_MAX + 1] = "", name[96];
	const struct watch *watch = data;
	struct hc_flow flow;

	if (watch->dev && strcmp(dev, watch->dev))
		return;
	for (int i = 0; bytes && i < min(mnl_attr_get_payload_len(bytes), FEEDBACK_MAX); i++)
		sprintf(hex + 2 * i, "%02x", ((const u8 *)mnl_attr_get_payload(bytes))[i]);
	attrs_parse(attrs[ROHC_A_CONTEXT], fields);
	flow = flow_of(fields);
	snprintf(name, sizeof(name), "%s%s%s", dev, *neighbour ? " " : "", neighbour);

	if (watch->json) {
		json_open(NULL, '{');
		json_string("name", dev);
		if (*neighbour)
			json_string("neighbour", neighbour);
		json_string("event", event);
		if (bytes)
			json_string("feedback", hex);
		else
			json_context("context", attrs, fields);
		json_close('}');
	} else if (bytes) {
		printf("%s %-8s %s\n", name, event, hex);
	} else {
		printf("%s %-8s %s cid %llu %s %s\n", name, event,
		       NAME_OF(sides, fields[ROHC_A_CONTEXT_SIDE]),
		       attr_number(fields[ROHC_A_CONTEXT_CID]), profile_of(fields),
		       human_flow(&flow));
	}
	fflush(stdout);
}

int cmd_monitor(struct args *args)
{
	struct watch watch = { .json = args->json };

	if (args->count)
		watch.dev = args_operand(args, "the device");
	args_words(args, NULL, NULL);
	if (watch.dev)
		request_run(request_start(ROHC_CMD_GET_LINK, false, watch.dev), NULL, NULL);
	events_listen(on_event, &watch);
	return 0;
}

static int run(struct nlmsghdr *request, const struct args *args, const char *dev)
{
	request_run(request, NULL, NULL);
	if (args->json) {
		json_open(NULL, '{');
		json_string("name", dev);
		json_string("result", "done");
		json_close('}');
	}
	return 0;
}

static int act_on_contexts(struct args *args, u8 cmd)
{
	const char *dev = args_operand(args, "the device"), *side = NULL;
	unsigned long long cid = ULLONG_MAX;
	const struct option options[] = {
		{ "cid", .number = &cid, .max = HC_MAX_CID },
		{ cmd == ROHC_CMD_FLUSH ? "side" : NULL, .text = &side },
		{}
	};
	struct nlmsghdr *request;

	args_words(args, options, NULL);
	if (side && strcasecmp(side, sides[0]) && strcasecmp(side, sides[1]))
		die("side must be one of tx|rx, not \"%s\"", side);
	request = request_start(cmd, false, dev);
	if (cid != ULLONG_MAX)
		mnl_attr_put_u32(request, ROHC_A_CID, cid);
	if (side)
		mnl_attr_put_u32(request, ROHC_A_SIDE, !strcasecmp(side, sides[1]));
	return run(request, args, dev);
}

int cmd_refresh(struct args *args)
{
	return act_on_contexts(args, ROHC_CMD_REFRESH);
}

int cmd_flush(struct args *args)
{
	return act_on_contexts(args, ROHC_CMD_FLUSH);
}

int cmd_feedback(struct args *args)
{
	const char *dev = args_operand(args, "the device");
	struct nlmsghdr *request;
	u8 bytes[FEEDBACK_MAX];
	unsigned int len = 0;

	do {
		const char *word = args_operand(args, "the feedback");

		for (const char *hex = word; *hex; hex += 2) {
			if (!isxdigit((u8)hex[0]) || !isxdigit((u8)hex[1]))
				die("feedback must be pairs of hex digits, not \"%s\"", word);
			if (len == sizeof(bytes))
				die("feedback must be at most %d bytes", FEEDBACK_MAX);
			bytes[len++] = strtoul((char []){ hex[0], hex[1], '\0' }, NULL, 16);
		}
	} while (args->count);

	request = request_start(ROHC_CMD_FEEDBACK, false, dev);
	mnl_attr_put(request, ROHC_A_FEEDBACK, len, bytes);
	return run(request, args, dev);
}
