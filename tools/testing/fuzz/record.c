// SPDX-License-Identifier: GPL-2.0
/*
 * Makes seeds. Linked into a test program, it writes what each codec is given
 * as scripts, to FAMILY-packets/ or FAMILY-frames/ in the working directory.
 * FUZZ_RIG sets rigged, for frames that stay valid when they are mutated.
 */
#include <err.h>
#include <stdio.h>
#include <sys/stat.h>

#include "script.h"

#define SEED_LEN	1500
#define KEPT_LEN	600	/* of a packet or frame; the rest becomes zeros */
#define KEPT_PAYLOAD	12
#define MOST_EDITS	12

struct recorder {
	struct hc_codec_ops ops;
	const struct hc_codec_ops *real;
	enum rohc_scheme scheme;
	u8 profile;
	bool compresses;
	u64 now;
	unsigned int filled;
	u8 slots[SCRIPT_SLOTS][KEPT_LEN];
	struct hc_writer w;
	u8 script[SEED_LEN];
};

static struct recorder *recorder_of(const struct hc_codec *codec)
{
	return container_of(codec->ops, struct recorder, ops);
}

static void put_step(struct recorder *rec, u8 op, u64 now, u8 arg, u16 size,
		     const void *body, unsigned int len)
{
	struct step step = { .op = op, .arg = arg, .size = { size >> 8, size } };

	while (rec->now && step.wait < U8_MAX && script_wait(step.wait + 1) <= now - rec->now)
		step.wait++;
	rec->now = now;
	hc_put(&rec->w, &step, sizeof(step));
	hc_put(&rec->w, body ?: "", len);
	hc_put(&rec->w, SCRIPT_MARK, SCRIPT_MARK_LEN);
}

static void put_settings(struct recorder *rec, const struct hc_config *cfg)
{
	struct hc_value value, usual;
	struct hc_config defaults;
	unsigned int attr;

	hc_config_init(&defaults);
	hc_for_each_setting(attr) {
		hc_setting_get(cfg, &cfg->tx, attr, &value);
		hc_setting_get(&defaults, &defaults.tx, attr, &usual);
		if (value.len != usual.len || memcmp(value.bytes, usual.bytes, value.len))
			put_step(rec, OP_SETTING, 0, attr, 0, value.bytes, value.len);
	}
}

/* Writes the edits that turn @old into @packet, if they fit. */
static bool put_edits(struct hc_writer *w, u8 *old, const u8 *packet, unsigned int len)
{
	u8 work[KEPT_LEN];

	memcpy(work, old, sizeof(work));
	for (int word = min(len / 2, U8_MAX + 1) - 1; word >= 0; word--) {
		s16 by = get_unaligned_be16(packet + 2 * word) - get_unaligned_be16(work + 2 * word);

		if (by) {
			script_edit(work, word, by);
			hc_put24(w, word << 16 | (u16)by);
		}
	}
	if (!w->failed)
		memcpy(old, work, sizeof(work));
	return !w->failed;
}

static unsigned int kept_len(const struct hc_packet *pkt, enum rohc_drop why)
{
	unsigned int len = why || pkt->consumed <= 1 ? KEPT_LEN / 4 : pkt->consumed + KEPT_PAYLOAD;

	len = min(len, KEPT_LEN);
	return min(len, pkt->len);
}

static enum rohc_drop record_compress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct recorder *rec = recorder_of(codec);
	enum rohc_drop why = rec->real->compress(codec, pkt);
	unsigned int len = kept_len(pkt, why), slot;
	u8 edits[3 * MOST_EDITS];

	rec->compresses = true;
	rec->profile = pkt->profile ?: rec->profile;
	if (pkt->more || why == ROHC_DROP_TOO_BIG)
		put_step(rec, OP_LIMIT, pkt->now, 0, pkt->limit, NULL, 0);
	for (slot = 0; slot < min(rec->filled, SCRIPT_SLOTS) && !rec->w.failed; slot++) {
		struct hc_writer w = hc_writer(edits, sizeof(edits));

		if (put_edits(&w, rec->slots[slot], pkt->data, len)) {
			put_step(rec, OP_EDIT, pkt->now, slot, pkt->len, edits, w.pos - edits);
			return why;
		}
	}
	slot = rec->filled++ % SCRIPT_SLOTS;
	memset(rec->slots[slot], 0, KEPT_LEN);
	memcpy(rec->slots[slot], pkt->data, len);
	put_step(rec, OP_PACKET, pkt->now, slot, pkt->len - len, pkt->data, len);
	return why;
}

static enum rohc_drop record_decompress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct recorder *rec = recorder_of(codec);
	enum rohc_drop why = rec->real->decompress(codec, pkt);
	unsigned int len = kept_len(pkt, why);

	rec->profile = pkt->profile ?: rec->profile;
	put_step(rec, rec->compresses ? OP_FEEDBACK : OP_FRAME, pkt->now, pkt->frame,
		 pkt->len - len, pkt->data, len);
	return why;
}

static const char *family(const struct recorder *rec)
{
	if (rec->scheme != ROHC_SCHEME_ROHC)
		return rec->scheme == ROHC_SCHEME_VJ ? "vj" : "ghc";
	if (rec->profile <= HC_PROFILE_TCP)
		return "tcp";
	return rec->profile < HC_PROFILE_V1_RTP ? "v2" : "v1";
}

static void record_destroy(struct hc_codec *codec)
{
	struct recorder *rec = recorder_of(codec);
	unsigned int len = rec->w.pos - rec->script;
	char path[64];
	FILE *file;

	snprintf(path, sizeof(path), "%s-%s", family(rec), rec->compresses ? "packets" : "frames");
	mkdir(path, 0777);
	sprintf(path + strlen(path), "/%08x", hsiphash(rec->script, len, &(hsiphash_key_t){}));
	file = fopen(path, "w");
	if (!file || fwrite(rec->script, 1, len, file) != len || fclose(file))
		err(1, "%s", path);
	codec->ops = rec->real;
	codec->ops->destroy(codec);
	free(rec);
}

const struct hc_codec_ops *__real_hc_scheme_ops(enum rohc_scheme scheme);

static struct hc_codec *record_create(const struct hc_config *cfg, const hsiphash_key_t *key)
{
	struct hc_codec *codec = __real_hc_scheme_ops(cfg->scheme)->create(cfg, key);
	struct recorder *rec = calloc(1, sizeof(*rec));

	if (!codec || !rec)
		errx(1, "out of memory");
	rec->real = codec->ops;
	rec->ops = *codec->ops;
	rec->ops.create = record_create;
	rec->ops.destroy = record_destroy;
	rec->ops.compress = record_compress;
	rec->ops.decompress = record_decompress;
	rec->scheme = cfg->scheme;
	rec->w = hc_writer(rec->script, sizeof(rec->script));
	codec->ops = &rec->ops;

	rigged = atoi(getenv("FUZZ_RIG") ?: "0");
	put_settings(rec, cfg);
	put_step(rec, OP_RIG, 0, rigged, 0, NULL, 0);
	put_step(rec, OP_LOSE, 0, 0, 0, "\0\0\0", 4);
	return codec;
}

const struct hc_codec_ops *__wrap_hc_scheme_ops(enum rohc_scheme scheme)
{
	static struct hc_codec_ops ops[ROHC_SCHEME_GHC + 1];

	if (scheme >= ARRAY_SIZE(ops))
		return NULL;
	ops[scheme] = *__real_hc_scheme_ops(scheme);
	ops[scheme].create = record_create;
	return &ops[scheme];
}
