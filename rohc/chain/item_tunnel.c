// SPDX-License-Identifier: GPL-2.0
/* Writes and reads the chain items of GRE, minimal encapsulation (MINE), AH and ESP. */
#include "../field/lsb.h"
#include "item.h"
#include "tunnel.h"

/* Returns the offset p of lsb_7_or_31, on which RFC 5225 and RFC 6846 differ. */
static s32 seq_p(const struct rohc_place *at, unsigned int k)
{
	if (at->ctl->v2)
		return BIT(k - 2) - 1;
	return k == 7 ? 8 : 256;
}

static void seq_put(struct hc_writer *w, const u8 *seq, struct rohc_place *at)
{
	if (at->ctl->long_seq)
		hc_put32(w, BIT(31) | get_unaligned_be32(seq));
	else
		hc_put8(w, seq[3] & 0x7f);
}

static void seq_get(struct hc_reader *r, u8 *seq, struct rohc_place *at)
{
	unsigned int k = hc_peek8(r) & 0x80 ? 31 : 7;
	u32 bits = k == 31 ? hc_get32(r) : hc_get8(r);

	put_unaligned_be32(rohc_lsb_decode(get_unaligned_be32(seq), bits, k,
					   seq_p(at, k)), seq);
}

/*
 * Tells whether @depth steps of this size fit in the interpretation interval.
 * If that holds for every step, the value decodes against any reference in the
 * window, so the references need not be stored.
 */
static bool seq_step_fits(s32 step, const struct rohc_place *at, unsigned int k,
			  unsigned int depth)
{
	s64 total = (s64)step * depth;

	return total >= -seq_p(at, k) && total < (s64)BIT(k) - seq_p(at, k);
}

static u32 seq_changes(const u8 *seq, const u8 *old,
		       const struct rohc_place *at, unsigned int depth)
{
	s32 step = get_unaligned_be32(seq) - get_unaligned_be32(old);

	if (seq_step_fits(step, at, 7, depth))
		return 0;
	return seq_step_fits(step, at, 31, depth) ? ROHC_CHANGE_SEQ_JUMP :
						    ROHC_CHANGE_DYNAMIC;
}

/* Packs the C, K and S flags into three adjacent bits, as the items carry them. */
static u8 gre_pack_flags(u8 flags)
{
	return (flags & GRE_HAS_CHECKSUM) >> 5 | (flags >> 4 & 3);
}

static u8 *gre_append(struct hc_writer *out, u8 packed, u16 type)
{
	u8 flags = (packed & 4) << 5 | (packed & 3) << 4;
	u8 *h = rohc_item_append(out, gre_len(flags));

	if (h) {
		h[0] = flags;
		put_unaligned_be16(type, h + GRE_TYPE);
	}
	return h;
}

static unsigned int gre_parse(const u8 *h, unsigned int left)
{
	u16 type;

	if (left < GRE_FIXED_LEN || h[0] & ~GRE_HAS_ANY || h[1] ||
	    left < gre_len(h[0]))
		return 0;
	type = get_unaligned_be16(h + GRE_TYPE);
	if (type != GRE_TYPE_IPV4 && type != GRE_TYPE_IPV6)
		return 0;
	/* The reserved octets after the checksum are never sent, so they must be 0. */
	if (h[0] & GRE_HAS_CHECKSUM && get_unaligned_be16(h + GRE_FIXED_LEN + 2))
		return 0;
	return gre_len(h[0]);
}

static void gre_put_static(struct hc_writer *w, const u8 *h,
			   struct rohc_place *at)
{
	hc_put8(w, (gre_next(h) == IPPROTO_IPV6) << 7 |
		   gre_pack_flags(h[0]) << 4);
	if (h[0] & GRE_HAS_KEY)
		hc_put(w, h + gre_key(h), 4);
}

static void gre_get_key(struct hc_reader *r, u8 *h)
{
	if (h[0] & GRE_HAS_KEY)
		hc_get(r, h + gre_key(h), 4);
}

static void gre_get_static(struct hc_reader *r, struct hc_writer *out,
			   struct rohc_place *at)
{
	u8 first = hc_get8(r);
	u8 *h = gre_append(out, first >> 4,
			   first & 0x80 ? GRE_TYPE_IPV6 : GRE_TYPE_IPV4);

	if (first & 0x0f)
		hc_reject(r);
	if (h)
		gre_get_key(r, h);
}

static void gre_put_checksum(struct hc_writer *w, const u8 *h)
{
	if (h[0] & GRE_HAS_CHECKSUM)
		hc_put(w, h + GRE_FIXED_LEN, 2);
}

static void gre_get_checksum(struct hc_reader *r, u8 *h)
{
	if (h[0] & GRE_HAS_CHECKSUM)
		hc_get(r, h + GRE_FIXED_LEN, 2);
}

static void gre_put_dynamic(struct hc_writer *w, const u8 *h,
			    struct rohc_place *at)
{
	gre_put_checksum(w, h);
	if (h[0] & GRE_HAS_SEQ)
		hc_put(w, h + gre_seq(h), 4);
}

static void gre_get_whole_seq(struct hc_reader *r, u8 *h)
{
	if (h[0] & GRE_HAS_SEQ)
		hc_get(r, h + gre_seq(h), 4);
}

static void gre_get_dynamic(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	gre_get_checksum(r, h);
	gre_get_whole_seq(r, h);
}

static void gre_put_irregular(struct hc_writer *w, const u8 *h,
			      struct rohc_place *at)
{
	gre_put_checksum(w, h);
	if (h[0] & GRE_HAS_SEQ)
		seq_put(w, h + gre_seq(h), at);
}

static void gre_get_irregular(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	gre_get_checksum(r, h);
	if (h[0] & GRE_HAS_SEQ)
		seq_get(r, h + gre_seq(h), at);
}

static void gre_put_replicate(struct hc_writer *w, const u8 *h, const u8 *base,
			      struct rohc_place *at)
{
	hc_put8(w, ROHC_REPLICATE_SAME);
	gre_put_dynamic(w, h, at);
}

static void gre_get_replicate(struct hc_reader *r, struct hc_writer *out,
			      const u8 *base, struct rohc_place *at)
{
	u8 first = hc_get8(r);
	bool same = first == ROHC_REPLICATE_SAME;
	u8 *h;

	if (!same && (first & ~7) != ROHC_REPLICATE_NEW)
		hc_reject(r);
	h = same ? rohc_item_clone(out, base, gre_len(base[0])) :
		   gre_append(out, first, get_unaligned_be16(base + GRE_TYPE));
	if (!h)
		return;
	gre_get_checksum(r, h);
	if (!same)
		gre_get_key(r, h);
	gre_get_whole_seq(r, h);
}

static u32 gre_changes(const u8 *h, const u8 *old, struct rohc_place *at,
		       unsigned int depth)
{
	if (!(h[0] & GRE_HAS_SEQ))
		return 0;
	return seq_changes(h + gre_seq(h), old + gre_seq(h), at, depth);
}

const struct rohc_item rohc_gre_item = {
	.parse		= gre_parse,
	.next		= gre_next,
	.put		= { gre_put_static, gre_put_dynamic, gre_put_irregular },
	.get		= { NULL, gre_get_dynamic, gre_get_irregular },
	.get_static	= gre_get_static,
	.put_replicate	= gre_put_replicate,
	.get_replicate	= gre_get_replicate,
	.changes	= gre_changes,
};

static u16 mine_checksum(const u8 *h)
{
	__wsum sum = csum_partial(h + MINE_ADDRS, mine_addrs_len(h[MINE_FLAGS]),
				  csum_partial(h, MINE_CHECKSUM, 0));

	return be16_to_cpu((__force __be16)csum_fold(sum));
}

static unsigned int mine_parse(const u8 *h, unsigned int left)
{
	unsigned int len;

	if (left < MINE_ADDRS)
		return 0;
	len = MINE_ADDRS + mine_addrs_len(h[MINE_FLAGS]);
	if (left < len ||
	    get_unaligned_be16(h + MINE_CHECKSUM) != mine_checksum(h))
		return 0;
	return len;
}

static void mine_put_static(struct hc_writer *w, const u8 *h,
			    struct rohc_place *at)
{
	hc_put(w, h, MINE_CHECKSUM);
	hc_put(w, h + MINE_ADDRS, mine_addrs_len(h[MINE_FLAGS]));
}

static void mine_append(struct hc_reader *r, struct hc_writer *out, u8 next)
{
	u8 flags = hc_get8(r);
	u8 *h = rohc_item_append(out, MINE_ADDRS + mine_addrs_len(flags));

	if (!h)
		return;
	h[MINE_NEXT] = next;
	h[MINE_FLAGS] = flags;
	hc_get(r, h + MINE_ADDRS, mine_addrs_len(flags));
	put_unaligned_be16(mine_checksum(h), h + MINE_CHECKSUM);
}

static void mine_get_static(struct hc_reader *r, struct hc_writer *out,
			    struct rohc_place *at)
{
	mine_append(r, out, hc_get8(r));
}

static void mine_put_replicate(struct hc_writer *w, const u8 *h, const u8 *base,
			       struct rohc_place *at)
{
	hc_put8(w, ROHC_REPLICATE_SAME);
}

static void mine_get_replicate(struct hc_reader *r, struct hc_writer *out,
			       const u8 *base, struct rohc_place *at)
{
	if (rohc_item_replicates(r))
		rohc_item_clone(out, base,
				MINE_ADDRS + mine_addrs_len(base[MINE_FLAGS]));
	else
		mine_append(r, out, base[MINE_NEXT]);
}

const struct rohc_item rohc_mine_item = {
	.parse		= mine_parse,
	.next		= rohc_item_next_first,
	.put		= { mine_put_static },
	.get_static	= mine_get_static,
	.put_replicate	= mine_put_replicate,
	.get_replicate	= mine_get_replicate,
};

/*
 * Only the items of RFC 6846 can carry the reserved field, and a sender must
 * set it to zero. A header with any other value is therefore left as payload.
 */
static unsigned int ah_parse(const u8 *h, unsigned int left)
{
	if (left < AH_ICV || ah_len(h) < AH_ICV || left < ah_len(h) ||
	    get_unaligned_be16(h + AH_RESERVED))
		return 0;
	return ah_len(h);
}

static u8 *ah_append(struct hc_reader *r, struct hc_writer *out, u8 next)
{
	u8 start[] = { [AH_NEXT] = next, [AH_LENGTH] = hc_get8(r) };
	u8 *h;

	if (ah_len(start) < AH_ICV) {
		hc_reject(r);
		return NULL;
	}
	h = rohc_item_append(out, ah_len(start));
	return h ? memcpy(h, start, sizeof(start)) : NULL;
}

static void ah_put_static(struct hc_writer *w, const u8 *h,
			  struct rohc_place *at)
{
	hc_put(w, h, AH_RESERVED);
	hc_put(w, h + AH_SPI, 4);
}

static void ah_get_static(struct hc_reader *r, struct hc_writer *out,
			  struct rohc_place *at)
{
	u8 *h = ah_append(r, out, hc_get8(r));

	if (h)
		hc_get(r, h + AH_SPI, 4);
}

static void ah_put_dynamic(struct hc_writer *w, const u8 *h,
			   struct rohc_place *at)
{
	if (!at->ctl->v2)
		hc_put(w, h + AH_RESERVED, 2);
	hc_put(w, h + AH_SEQ, ah_len(h) - AH_SEQ);
}

static void ah_get_dynamic(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	if (!at->ctl->v2)
		hc_get(r, h + AH_RESERVED, 2);
	hc_get(r, h + AH_SEQ, ah_len(h) - AH_SEQ);
}

static void ah_put_irregular(struct hc_writer *w, const u8 *h,
			     struct rohc_place *at)
{
	seq_put(w, h + AH_SEQ, at);
	hc_put(w, h + AH_ICV, ah_len(h) - AH_ICV);
}

static void ah_get_irregular(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	seq_get(r, h + AH_SEQ, at);
	hc_get(r, h + AH_ICV, ah_len(h) - AH_ICV);
}

static void ah_put_replicate(struct hc_writer *w, const u8 *h, const u8 *base,
			     struct rohc_place *at)
{
	hc_put8(w, ROHC_REPLICATE_SAME);
	hc_put(w, h + AH_SEQ, ah_len(h) - AH_SEQ);
}

static void ah_get_replicate(struct hc_reader *r, struct hc_writer *out,
			     const u8 *base, struct rohc_place *at)
{
	bool same = rohc_item_replicates(r);
	unsigned int from = same ? AH_SEQ : AH_RESERVED;
	u8 *h = same ? rohc_item_clone(out, base, ah_len(base)) :
		       ah_append(r, out, base[AH_NEXT]);

	if (h)
		hc_get(r, h + from, ah_len(h) - from);
}

static u32 ah_changes(const u8 *h, const u8 *old, struct rohc_place *at,
		      unsigned int depth)
{
	return seq_changes(h + AH_SEQ, old + AH_SEQ, at, depth);
}

const struct rohc_item rohc_ah_item = {
	.parse		= ah_parse,
	.next		= rohc_item_next_first,
	.put		= { ah_put_static, ah_put_dynamic, ah_put_irregular },
	.get		= { NULL, ah_get_dynamic, ah_get_irregular },
	.get_static	= ah_get_static,
	.put_replicate	= ah_put_replicate,
	.get_replicate	= ah_get_replicate,
	.changes	= ah_changes,
};

/* ESP's Next Header field lies in its trailer, which stays in the payload. */
static void esp_get_static(struct hc_reader *r, struct hc_writer *out,
			   struct rohc_place *at)
{
	u8 *h = rohc_item_append(out, ESP_LEN);

	at->next = hc_get8(r);
	if (h)
		hc_get(r, h + ESP_SPI, 4);
}

static void esp_get_dynamic(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	hc_get(r, h + ESP_SN, 4);
}

static void esp_get_irregular(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	seq_get(r, h + ESP_SN, at);
}

static void esp_get_replicate(struct hc_reader *r, struct hc_writer *out,
			      const u8 *base, struct rohc_place *at)
{
	unsigned int from = rohc_item_replicates(r) ? ESP_SN : ESP_SPI;
	u8 *h = rohc_item_clone(out, base, ESP_LEN);

	if (h)
		hc_get(r, h + from, ESP_LEN - from);
}

/* A compressor cannot tell that ESP is not encrypted, so this item is only read. */
const struct rohc_item rohc_esp_null_item = {
	.get		= { NULL, esp_get_dynamic, esp_get_irregular },
	.get_static	= esp_get_static,
	.get_replicate	= esp_get_replicate,
};
