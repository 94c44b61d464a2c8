// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the shortest compressed header that carries what a packet needs, and
 * writes it.
 *
 * The functions that work on one format are forced inline, so that the format is a
 * constant and the compiler reduces its table entry to a few shifts and masks.
 */
#include "comp.h"

/* The outer IP-ID costs this much in extension 3, with the flags that announce it. */
#define V1_OUTER_ID_LEN	4

/* How many bits of each split field a format has. */
struct v1_widths {
	u8 of[F_SPLIT];
};

/* The shortest combination of base header and extension found so far. */
struct v1_choice {
	const struct v1_base *base;
	unsigned int len;
	const struct rohc_format *extension;	/* This is NULL for extension 3. */
	struct v1_widths added;
	struct v1_ext3 ext3;
};

static __always_inline struct v1_widths v1_widths(const struct rohc_format *format)
{
	return (struct v1_widths){ {
		rohc_format_bits(format, F_SN), rohc_format_bits(format, F_TS),
		rohc_format_bits(format, F_ID), rohc_format_bits(format, F_ID2),
	} };
}

static bool v1_ts_fits(const struct v1_need *need, unsigned int k)
{
	return k ? k >= need->ts : need->ts_follows;
}

static __always_inline bool v1_crc_fits(const struct v1_need *need,
					const struct rohc_format *format)
{
	return rohc_format_bits(format, F_CRC7) ? !need->no_crc : !need->crc7;
}

/*
 * Returns whether a base header is enough, with the bits that extension 0, 1 or 2
 * has @added.
 */
static __always_inline bool v1_fits(const struct v1_need *need,
				    const struct rohc_format *format,
				    struct v1_widths added)
{
	struct v1_widths own = v1_widths(format);

	return own.of[F_ID] + added.of[F_ID] >= need->id &&
	       own.of[F_SN] + added.of[F_SN] >= need->sn &&
	       added.of[F_ID2] >= need->id2 &&
	       v1_ts_fits(need, own.of[F_TS] + added.of[F_TS]) &&
	       (!need->marker || rohc_format_bits(format, F_M)) &&
	       v1_crc_fits(need, format);
}

/*
 * Sizes extension 3 for a base header. Returns its length without the fields that
 * are the same for every base header, or -ERANGE if it cannot carry enough bits.
 */
static int v1_size_ext3(const struct v1_packet *cur, struct v1_widths own,
			bool has_marker, struct v1_ext3 *ext)
{
	const struct v1_need *need = &cur->need;

	ext->sn = own.of[F_SN] < need->sn;
	ext->id = own.of[F_ID] < need->id ? 2 : 0;
	ext->rtp_flags = cur->features & V1_RTP &&
			 (cur->pending & V1_CHANGES_RTP_FLAGS ||
			  (need->marker && !has_marker));
	if (own.of[F_SN] + 8 < need->sn)
		return -ERANGE;
	for (ext->ts = 0; ext->ts <= 4; ext->ts++)
		if (v1_ts_fits(need, own.of[F_TS] + v1_sdvl_bits(ext->ts)))
			return 1 + ext->sn + ext->ts + ext->id + ext->rtp_flags +
			       (need->id2 ? V1_OUTER_ID_LEN : 0);
	return -ERANGE;
}

static __always_inline bool v1_consider_extension(const struct rohc_format *ext,
						  struct v1_choice *best,
						  const struct v1_need *need,
						  const struct v1_base *base)
{
	unsigned int len = rohc_format_len(&base->format) + rohc_format_len(ext);

	if (len > best->len || (rohc_format_bits(ext, F_ID2) && !need->id2) ||
	    !v1_fits(need, &base->format, v1_widths(ext)))
		return false;
	*best = (struct v1_choice){ base, len, ext, v1_widths(ext) };
	return true;
}

/*
 * Tries @base with each extension, and keeps the shortest in @best. On a tie the
 * later base header wins, since its CRC is stronger. Returns false so that the
 * walk visits every format.
 */
static __always_inline bool v1_consider_base(const struct v1_base *base, struct v1_choice *best,
					     const struct v1_packet *cur, u8 ctx_type)
{
	const struct rohc_format *format = &base->format;
	bool needs_ext3 = cur->pending & V1_CHANGES_EXT3;
	struct v1_ext3 ext3;
	int len;

	if (!rohc_format_bits(format, F_X) || !(base->ctx_types & ctx_type) ||
	    !v1_crc_fits(&cur->need, format) ||
	    (needs_ext3 && !rohc_format_bits(format, F_CRC7)))
		return false;

	len = v1_size_ext3(cur, v1_widths(format), rohc_format_bits(format, F_M), &ext3);
	if (len >= 0 && len + rohc_format_len(format) <= best->len)
		*best = (struct v1_choice){
			base, len + rohc_format_len(format), NULL,
			{ { 8 * ext3.sn, v1_sdvl_bits(ext3.ts), 8 * ext3.id } }, ext3,
		};
	if (!needs_ext3 && cur->need.ts_scaled)
		(void)rohc_first_of(v1_extensions[base->ext_set], v1_consider_extension, best,
				    &cur->need, base);
	return false;
}

static __always_inline void v1_fill_values(u32 *value, const struct v1_comp *ctx,
					   const struct v1_packet *cur, bool has_ts)
{
	value[F_SN] = cur->ref.sn;
	value[F_TS] = has_ts && cur->need.ts_scaled ?
		      cur->ref.ts / ctx->ctl.ts_stride : cur->ref.ts;
	value[F_ID] = cur->ref.id[v1_id_level(&ctx->ctl)];
	value[F_ID2] = cur->ref.id[0];
	value[F_M] = cur->need.marker;
	value[F_X] = 0;
}

static __always_inline void v1_put_base(struct hc_writer *w, const struct v1_packet *cur,
					const struct v1_base *base, u32 *value)
{
	const struct rohc_format *format = &base->format;
	bool crc7 = rohc_format_bits(format, F_CRC7);

	if (crc7 || rohc_format_bits(format, F_CRC3))
		value[crc7 ? F_CRC7 : F_CRC3] = v1_crc(cur->pkt->data, cur->pkt->data,
						       &cur->layout, cur->features, crc7);
	value[F_T] = base->ext_set;
	if (unlikely(cur->cce))
		hc_put8(w, cur->cce);
	rohc_format_put(format, value, w);
}

static __always_inline bool v1_put_chosen_base(const struct v1_base *base, struct hc_writer *w,
					       const struct v1_packet *cur,
					       const struct v1_choice *best, u32 *value)
{
	if (!rohc_format_bits(&base->format, F_X) || best->base != base)
		return false;
	v1_put_base(w, cur, base, value);
	return true;
}

static __always_inline bool v1_put_chosen_extension(const struct rohc_format *ext,
						    struct hc_writer *w,
						    const struct v1_choice *best,
						    const u32 *value)
{
	if (best->extension != ext)
		return false;
	rohc_format_put(ext, value, w);
	return true;
}

static int v1_put_extended(struct hc_writer *w, struct v1_comp *ctx,
			   const struct v1_packet *cur, u8 ctx_type)
{
	struct v1_choice best = { .len = UINT_MAX };
	u32 value[F_COUNT], high[F_COUNT];
	unsigned int i;

	(void)v1_first_base(ctx->mode, v1_consider_base, &best, cur, ctx_type);
	if (!best.base)
		return -ERANGE;

	v1_fill_values(value, ctx, cur, cur->features & V1_RTP);
	for (i = 0; i < F_SPLIT; i++)
		high[i] = value[i] >> best.added.of[i];
	high[F_M] = value[F_M];
	high[F_X] = 1;
	(void)v1_first_base(ctx->mode, v1_put_chosen_base, w, cur, &best, high);
	if (!v1_first_extension(best.base->ext_set, v1_put_chosen_extension, w, &best, value))
		v1_put_ext3(w, ctx, cur, best.ext3, value);
	return best.base->format.kind;
}

static __always_inline bool v1_put_if_enough(const struct v1_base *base, struct hc_writer *w,
					     const struct v1_comp *ctx,
					     const struct v1_packet *cur, u8 ctx_type, int *kind)
{
	u32 value[F_COUNT];

	if (!(base->ctx_types & ctx_type) ||
	    !v1_fits(&cur->need, &base->format, (struct v1_widths){}))
		return false;
	v1_fill_values(value, ctx, cur, rohc_format_bits(&base->format, F_TS));
	v1_put_base(w, cur, base, value);
	*kind = base->format.kind;
	return true;
}

/*
 * An extension never makes a header shorter, so the formats without one are tried
 * first.
 */
static int v1_put_shortest(struct hc_writer *w, struct v1_comp *ctx,
			   const struct v1_packet *cur)
{
	u8 ctx_type = v1_context_type(cur->features, &ctx->ctl);
	int kind;

	if (likely(!(cur->pending & V1_CHANGES_EXT3) && cur->need.ts_scaled) &&
	    v1_first_base(ctx->mode, v1_put_if_enough, w, ctx, cur, ctx_type, &kind))
		return kind;
	return v1_put_extended(w, ctx, cur, ctx_type);
}

static void v1_put_random_id(struct hc_writer *w, const u8 *ip, u8 flags)
{
	if (flags & V1_RND && rohc_ip_is_v4(ip))
		hc_put16(w, rohc_ipv4_id(ip));
}

/*
 * Writes the fields that follow the base header for each IP level: a random
 * IP-ID, AH data and a GRE checksum (section 5.7). A list that was just sent
 * contains the last two.
 */
static void v1_put_irregular(struct hc_writer *w, const struct v1_comp *ctx,
			     const struct v1_packet *cur)
{
	const u8 *data = cur->pkt->data;
	struct v1_ext ext, part;
	unsigned int level;

	for (level = 0; level < cur->layout.ip_levels; level++) {
		v1_put_random_id(w, data + cur->layout.at[level],
				 ctx->ctl.id_flags[level]);
		if (cur->pending & V1_AT(level, V1_CHANGE_LIST))
			continue;
		v1_for_each_ext(ext, data, &cur->layout, level) {
			part = v1_ext_irregular(data, ext);
			hc_put(w, data + part.at, part.len);
		}
	}
}

/* Returns the &enum rohc_kind written, or an errno if only a dynamic chain will do. */
int v1_put_co(struct hc_writer *w, struct v1_comp *ctx, const struct v1_packet *cur)
{
	int kind = v1_put_shortest(w, ctx, cur);

	if (unlikely(kind < 0))
		return kind;
	if (likely(cur->layout.plain))
		v1_put_random_id(w, cur->pkt->data, ctx->ctl.id_flags[0]);
	else
		v1_put_irregular(w, ctx, cur);
	if (unlikely(cur->cce || ctx->ctl.coverage_kind == ROHC_COVERAGE_IRREGULAR))
		hc_put(w, cur->transport + UDP_LENGTH, 2);
	if (ctx->ctl.udp_checksum)
		hc_put(w, cur->transport + UDP_CHECKSUM, 2);
	return kind;
}
