// SPDX-License-Identifier: GPL-2.0
/*
 * Reads pcapng (draft-ietf-opsawg-pcapng). libpcap cannot do this job: it refuses
 * a file whose interfaces or sections differ, and does not pass on directions.
 */
#include "capture.h"

#define BLOCK_SECTION		0x0a0d0d0a
#define BLOCK_INTERFACE		1
#define BLOCK_OLD_PACKET	2
#define BLOCK_SIMPLE_PACKET	3
#define BLOCK_ENHANCED_PACKET	6
#define BLOCK_MIN_LEN		12
#define BLOCK_MAX_LEN		(16 << 20)
#define BYTE_ORDER_MAGIC	0x1a2b3c4d
#define INTERFACES_MAX		65536

#define OPTION_END		0
#define OPTION_EPB_FLAGS	2
#define OPTION_IF_TSRESOL	9
#define OPTION_IF_TSOFFSET	14

#define FLAGS_DIRECTION		GENMASK(1, 0)
#define FLAGS_INBOUND		1
#define FLAGS_OUTBOUND		2
#define FLAGS_RECEPTION		GENMASK(4, 2)
#define FLAGS_PROMISCUOUS	4

struct interface {
	int link;
	u32 snap_len;
	u64 ticks;		/* in a second */
	u64 offset;		/* seconds to add to each time */
};

struct pcapng {
	FILE *file;
	bool big_endian;
	struct interface *interfaces;
	unsigned int n_interfaces;
	u8 *block;
	const char *error;
};

static u16 get16(const struct pcapng *ng, struct hc_reader *r)
{
	return ng->big_endian ? hc_get16(r) : swab16(hc_get16(r));
}

static u32 get32(const struct pcapng *ng, struct hc_reader *r)
{
	return ng->big_endian ? hc_get32(r) : swab32(hc_get32(r));
}

static u64 get64(const struct pcapng *ng, struct hc_reader *r)
{
	u64 first = get32(ng, r), second = get32(ng, r);

	return ng->big_endian ? first << 32 | second : second << 32 | first;
}

/* The value of the option @wanted. It is empty, and so reads as 0, if there is none. */
static struct hc_reader find_option(const struct pcapng *ng, struct hc_reader r, u16 wanted)
{
	for (;;) {
		u16 code = get16(ng, &r), len = get16(ng, &r);
		const u8 *value = hc_take(&r, ALIGN(len + 0, 4));

		if (!value || code == OPTION_END)
			return hc_reader(r.pos, 0);
		if (code == wanted)
			return hc_reader(value, len);
	}
}

static enum read_result damaged(struct pcapng *ng, const char *error)
{
	ng->error = error;
	return READ_DAMAGED;
}

/* Returns READ_PACKET for any block that is whole. */
static enum read_result read_block(struct pcapng *ng, u32 *type, struct hc_reader *body)
{
	u8 start[BLOCK_MIN_LEN];
	size_t got = fread(start, 1, sizeof(start), ng->file), rest;
	struct hc_reader r = hc_reader(start, got), end;
	u32 len;

	if (got < sizeof(start))
		return got ? READ_CUT_OFF : READ_END;
	*type = get32(ng, &r);
	if (*type == BLOCK_SECTION) {
		ng->big_endian = get_unaligned_be32(start + 8) == BYTE_ORDER_MAGIC;
		if (!ng->big_endian && get_unaligned_le32(start + 8) != BYTE_ORDER_MAGIC)
			return damaged(ng, "a section has no byte-order magic");
	} else if (!ng->block) {
		return damaged(ng, "unknown file format");
	}
	len = get32(ng, &r);
	if (len < BLOCK_MIN_LEN || len > BLOCK_MAX_LEN || len % 4)
		return damaged(ng, "a block has an impossible length");

	rest = len - sizeof(start);
	ng->block = need_memory(realloc(ng->block, rest + 4));
	hc_get(&r, ng->block, 4);
	if (fread(ng->block + 4, 1, rest, ng->file) != rest)
		return READ_CUT_OFF;
	*body = hc_reader(ng->block, rest);
	end = hc_reader(body->end, 4);
	return get32(ng, &end) == len ? READ_PACKET : damaged(ng, "a block's two lengths differ");
}

/* A few link types have another number in files than libpcap has for them. */
static int dlt_of(u16 link_type)
{
	static const int from_100[] = {
		DLT_ATM_RFC1483, DLT_RAW, DLT_SLIP_BSDOS, DLT_PPP_BSDOS, DLT_C_HDLC,
		DLT_IEEE802_11, DLT_ATM_CLIP,
	};

	return link_type - 100U < ARRAY_SIZE(from_100) ? from_100[link_type - 100] : link_type;
}

/* These three return NULL, or what is wrong with the block. */
static const char *take_section(struct pcapng *ng, struct hc_reader *r)
{
	ng->n_interfaces = 0;
	hc_take(r, 4);
	return get16(ng, r) == 1 ? NULL : "a section has an unknown version";
}

static const char *take_interface(struct pcapng *ng, struct hc_reader *r)
{
	struct interface new = { .link = dlt_of(get16(ng, r)), .ticks = 1 };
	struct hc_reader option;
	u8 resolution;

	hc_take(r, 2);
	new.snap_len = get32(ng, r);
	if (r->failed || ng->n_interfaces == INTERFACES_MAX)
		return "an interface is malformed";

	option = find_option(ng, *r, OPTION_IF_TSOFFSET);
	new.offset = get64(ng, &option);
	option = find_option(ng, *r, OPTION_IF_TSRESOL);
	resolution = hc_left(&option) ? hc_get8(&option) : 6;
	for (int i = 0; i < (resolution & 0x7f); i++)
		if (__builtin_mul_overflow(new.ticks, resolution & 0x80 ? 2 : 10, &new.ticks))
			return "an interface has an impossible time resolution";

	ng->interfaces = need_memory(realloc(ng->interfaces,
					     (ng->n_interfaces + 1) * sizeof(new)));
	ng->interfaces[ng->n_interfaces++] = new;
	return NULL;
}

static struct timeval time_of(const struct interface *interface, u64 ticks)
{
	u64 per_second = interface->ticks, fraction = ticks % per_second;

	/* Give up digits far below a microsecond, so that the product fits. */
	for (; per_second > BIT_ULL(40); per_second /= 10)
		fraction /= 10;
	return (struct timeval){
		.tv_sec = ticks / interface->ticks + interface->offset,
		.tv_usec = min(fraction * USEC_PER_SEC / per_second, USEC_PER_SEC - 1),
	};
}

static enum direction direction_of(u32 flags)
{
	/* A packet between two other machines is inbound whichever way it goes. */
	if (FIELD_GET(FLAGS_RECEPTION, flags) == FLAGS_PROMISCUOUS)
		return DIRECTION_UNKNOWN;
	if (FIELD_GET(FLAGS_DIRECTION, flags) == FLAGS_INBOUND)
		return DIRECTION_RECEIVED;
	return FIELD_GET(FLAGS_DIRECTION, flags) == FLAGS_OUTBOUND ? DIRECTION_SENT :
								     DIRECTION_UNKNOWN;
}

static const char *take_packet(struct pcapng *ng, u32 type, struct hc_reader *r,
			       struct record *record)
{
	const struct interface *interface;
	struct hc_reader flags;
	u32 original;
	u64 ticks;

	if (type == BLOCK_ENHANCED_PACKET) {
		record->interface = get32(ng, r);
	} else if (type == BLOCK_OLD_PACKET) {
		record->interface = get16(ng, r);
		hc_take(r, 2);
	}
	if (record->interface >= ng->n_interfaces)
		return "a packet names an interface that is not described";
	interface = &ng->interfaces[record->interface];
	record->link = interface->link;

	if (type == BLOCK_SIMPLE_PACKET) {
		original = get32(ng, r);
		record->len = min(original, interface->snap_len ?: U32_MAX);
	} else {
		ticks = (u64)get32(ng, r) << 32;
		record->stamp = time_of(interface, ticks | get32(ng, r));
		record->len = get32(ng, r);
		original = get32(ng, r);
	}
	record->missing = original - min(original, record->len);
	record->data = hc_take(r, record->len);
	if (r->failed)
		return "a packet is longer than its block";
	hc_take(r, -record->len % 4);
	flags = find_option(ng, *r, OPTION_EPB_FLAGS);
	record->direction = direction_of(get32(ng, &flags));
	return NULL;
}

/* @record comes zeroed. Its data stays valid until the next call. */
enum read_result pcapng_next(struct pcapng *ng, struct record *record)
{
	while (!ng->error) {
		struct hc_reader body;
		u32 type;
		enum read_result result = read_block(ng, &type, &body);

		if (result != READ_PACKET)
			return result;
		switch (type) {
		case BLOCK_SECTION:
			ng->error = take_section(ng, &body);
			break;
		case BLOCK_INTERFACE:
			ng->error = take_interface(ng, &body);
			break;
		case BLOCK_OLD_PACKET:
		case BLOCK_SIMPLE_PACKET:
		case BLOCK_ENHANCED_PACKET:
			ng->error = take_packet(ng, type, &body, record);
			if (!ng->error)
				return READ_PACKET;
		}
	}
	return READ_DAMAGED;
}

/* Reads the first section header. @result is READ_PACKET if that went well. */
struct pcapng *pcapng_open(FILE *file, enum read_result *result)
{
	struct pcapng *ng = need_memory(calloc(1, sizeof(*ng)));
	struct hc_reader body;
	u32 type;

	ng->file = file;
	*result = read_block(ng, &type, &body);
	if (*result == READ_PACKET)
		ng->error = take_section(ng, &body);
	if (ng->error)
		*result = READ_DAMAGED;
	return ng;
}

const char *pcapng_error(const struct pcapng *ng)
{
	return ng->error;
}

void pcapng_close(struct pcapng *ng)
{
	fclose(ng->file);
	free(ng->interfaces);
	free(ng->block);
	free(ng);
}
