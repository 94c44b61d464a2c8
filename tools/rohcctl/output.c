// SPDX-License-Identifier: GPL-2.0
/* JSON for programs, and units for people. */
#include <arpa/inet.h>

#include "rohcctl.h"

static unsigned int json_depth;
static bool json_needs_comma;

static void json_quote(const char *text)
{
	putchar('"');
	for (; *text; text++) {
		if (*text == '"' || *text == '\\')
			putchar('\\');
		printf((u8)*text < ' ' ? "\\u%04x" : "%c", *text);
	}
	putchar('"');
}

/* @key is NULL at the top and in an array. */
static void json_key(const char *key)
{
	if (json_needs_comma)
		fputs(", ", stdout);
	json_needs_comma = true;
	if (key) {
		json_quote(key);
		fputs(": ", stdout);
	}
}

void json_open(const char *key, char bracket)
{
	json_key(key);
	putchar(bracket);
	json_depth++;
	json_needs_comma = false;
}

void json_close(char bracket)
{
	putchar(bracket);
	json_needs_comma = --json_depth;
	if (!json_depth)
		putchar('\n');
}

void json_string(const char *key, const char *value)
{
	json_key(key);
	json_quote(value);
}

void json_uint(const char *key, u64 value)
{
	json_key(key);
	printf("%llu", value);
}

void json_int(const char *key, s64 value)
{
	json_key(key);
	printf("%lld", value);
}

void json_real(const char *key, double value)
{
	json_key(key);
	printf("%.3f", value);
}

void json_bool(const char *key, bool value)
{
	json_key(key);
	fputs(value ? "true" : "false", stdout);
}

#define TEXT_SIZE	160

/* Enough of them for the arguments of one printf(). */
static char *next_text(void)
{
	static char texts[8][TEXT_SIZE];
	static unsigned int used;

	return texts[used++ % ARRAY_SIZE(texts)];
}

const char *human_bytes(double bytes)
{
	static const char *const units[] = { "B", "KiB", "MiB", "GiB", "TiB" };
	char *text = next_text();
	unsigned int unit = 0;

	for (; (bytes >= 1024 || bytes <= -1024) && unit + 1 < ARRAY_SIZE(units); unit++)
		bytes /= 1024;
	snprintf(text, TEXT_SIZE, "%.*f %s", !!unit, bytes, units[unit]);
	return text;
}

const char *human_time(double seconds)
{
	double size = seconds < 0 ? -seconds : seconds;
	char *text = next_text();

	if (size < 1)
		snprintf(text, TEXT_SIZE, "%.0f ms", seconds * 1e3);
	else if (size < 120)
		snprintf(text, TEXT_SIZE, "%.1f s", seconds);
	else if (size < 7200)
		snprintf(text, TEXT_SIZE, "%.1f min", seconds / 60);
	else
		snprintf(text, TEXT_SIZE, "%.1f h", seconds / 3600);
	return text;
}

/* A dash where @whole is too small for a percentage to mean anything. */
const char *human_share(double part, double whole)
{
	char *text = next_text();

	if (!whole || part < -whole)
		return "-";
	snprintf(text, TEXT_SIZE, "%.1f%%", percent(part, whole));
	return text;
}

/*
 * A side that has sent little but feedback has grown by thousands of percent,
 * which says nothing. So growth is given in bytes.
 */
const char *human_saving(double before, double after)
{
	char *text = next_text();

	if (after > before)
		snprintf(text, TEXT_SIZE, "%s more", human_bytes(after - before));
	else
		snprintf(text, TEXT_SIZE, "%.1f%% saved", percent(before - after, before));
	return text;
}

static void print_protocol(FILE *out, u8 protocol)
{
	static const char *const names[256] = {
		[IPPROTO_ICMP] = "icmp", [IPPROTO_TCP] = "tcp", [IPPROTO_UDP] = "udp",
		[IPPROTO_GRE] = "gre", [IPPROTO_ESP] = "esp", [IPPROTO_AH] = "ah",
		[IPPROTO_ICMPV6] = "icmpv6", [IPPROTO_UDPLITE] = "udplite",
	};

	if (names[protocol])
		fprintf(out, "%s ", names[protocol]);
	else
		fprintf(out, "protocol %u ", protocol);
}

static void print_endpoint(FILE *out, const struct hc_flow *flow, const u8 *addr,
			   u16 port)
{
	bool v6 = flow->ip_version == 6;
	char text[INET6_ADDRSTRLEN];

	inet_ntop(v6 ? AF_INET6 : AF_INET, addr, text, sizeof(text));
	if (flow->src_port || flow->dst_port)
		fprintf(out, v6 ? "[%s]:%u" : "%s:%u", text, port);
	else
		fputs(text, out);
}

const char *human_flow(const struct hc_flow *flow)
{
	char *text = next_text();
	FILE *out;

	if (!flow->ip_version)
		return "any";
	out = need_memory(fmemopen(text, TEXT_SIZE, "w"));
	print_protocol(out, flow->protocol);
	print_endpoint(out, flow, flow->src, flow->src_port);
	fputs(" > ", out);
	print_endpoint(out, flow, flow->dst, flow->dst_port);
	if (flow->id)
		fprintf(out, " %s 0x%08x", flow->protocol == IPPROTO_ESP ? "spi" : "ssrc",
			flow->id);
	fclose(out);
	return text;
}

double percent(double part, double whole)
{
	return whole ? 100 * part / whole : 0;
}
