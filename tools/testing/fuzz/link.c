// SPDX-License-Identifier: GPL-2.0
/* Two codecs, the frames between them, and what must hold of each call. */
#include "../../../rohc/core/framework.h"
#include "fuzz.h"

bool tracing;

static void trace(const struct link *link, const char *label, const u8 *data, size_t len)
{
	if (!tracing)
		return;
	printf("%10llu %-9s %5zu ", link->now, label, len);
	for (size_t i = 0; i < min(len, 160); i++)
		printf("%02x", data[i]);
	putchar('\n');
}

/* In an allocation of its own size, so that ASan sees any step outside it. */
u8 *exact_copy(const u8 *data, size_t len, size_t zeros)
{
	u8 *copy = calloc(1, len + zeros);

	require(copy);
	return len ? memcpy(copy, data, len) : copy;
}

static struct frame output(const struct hc_codec *codec, const struct hc_packet *pkt)
{
	struct frame out = { .len = hc_output_len(pkt), .type = pkt->frame };

	require(pkt->consumed <= pkt->len && out.len <= pkt->limit);
	require(pkt->kind < codec->ops->n_kinds && pkt->profile < HC_PROFILE_COUNT);
	out.data = exact_copy(pkt->head, pkt->head_len, pkt->len - pkt->consumed);
	if (pkt->len)
		memcpy(out.data + pkt->head_len, pkt->data + pkt->consumed,
		       pkt->len - pkt->consumed);
	return out;
}

static enum rohc_drop call(enum rohc_drop (*op)(struct hc_codec *, struct hc_packet *),
			   struct end *end, struct hc_packet *pkt)
{
	enum rohc_drop why;

	in_packet_path = true;
	why = op(end->codec, pkt);
	in_packet_path = false;
	require(why < HC_DROP_COUNT);
	if (tracing)
		printf("%10s %s, %s, drop: %s\n", "", hc_profiles[pkt->profile].name,
		       end->codec->ops->kinds[pkt->kind], hc_drop_names[why]);
	return why;
}

static void on_event(struct hc_codec *codec, enum rohc_event event,
		     const struct hc_context_info *info)
{
	require(info->cid <= LINK_MAX_CID && info->profile < HC_PROFILE_COUNT);
}

static void on_feedback(struct hc_codec *codec, const u8 *element, unsigned int len)
{
	struct end *end = codec->owner;

	end->answered += len;
	require(end->answered <= end->received);
}

void link_open(struct link *link)
{
	static const hsiphash_key_t key;

	for (int i = 0; i < 2; i++) {
		struct end *end = &link->ends[i];

		*end = (struct end){ .peer = &link->ends[!i] };
		end->codec = hc_scheme_ops(link->cfg.scheme)->create(&link->cfg, &key);
		require(end->codec);
		end->codec->event = on_event;
		end->codec->feedback_due = on_feedback;
		end->codec->owner = end;
	}
}

static void list_contexts(struct hc_codec *codec, enum hc_side side)
{
	struct hc_context_info info;

	for (unsigned int cid = 0; codec->ops->context(codec, side, cid, &info); cid = info.cid + 1)
		require(info.cid >= cid && info.side == side);
}

void link_close(struct link *link)
{
	for (struct end *end = link->ends; end < link->ends + 2 && end->codec; end++) {
		if (end->codec->ops->context) {
			list_contexts(end->codec, HC_COMPRESSOR);
			list_contexts(end->codec, HC_DECOMPRESSOR);
		}
		end->codec->ops->destroy(end->codec);
		end->codec = NULL;
		for (int i = 0; i < LINK_HISTORY; i++)
			free(end->history[i].data);
	}
}

/*
 * On an honest link, the frame must give the @len bytes of @packet. Once frames have been
 * lost, a silence or a wrong checksum can leave it in doubt. A frame that is dropped for
 * that adds to the losses, which may then be more than ROHC promises to survive.
 */
static void receive(struct link *link, struct end *end, const struct frame *frame,
		    const u8 *packet, unsigned int len)
{
	struct hc_packet pkt = {
		.data = frame->data, .len = frame->len, .frame = frame->type, .now = link->now,
		.limit = link->honest ? SCRIPT_MAX_LEN : link->limit,
	};
	enum rohc_drop dropped = ROHC_DROP_NONE;
	struct frame out;

	trace(link, "frame", frame->data, frame->len);
	end->received += frame->len;
	if (frame->type == HC_FRAME_IP && link->cfg.scheme != ROHC_SCHEME_GHC)
		pkt.limit = pkt.len;
	else
		dropped = call(end->codec->ops->decompress, end, &pkt);
	if (dropped) {
		require(!link->honest || (link->lossy && dropped == ROHC_DROP_UNCONFIRMED));
		link->honest = false;
		return;
	}
	out = output(end->codec, &pkt);
	trace(link, "restored", out.data, out.len);
	require(!link->honest || (out.len == len && (!len || !memcmp(out.data, packet, len))));
	free(out.data);
}

void link_receive(struct link *link, struct end *end, const struct frame *frame)
{
	receive(link, end, frame, NULL, 0);
}

void link_side_feedback(struct link *link, struct end *end, const struct frame *frame)
{
	struct hc_packet pkt = { .data = frame->data, .len = frame->len, .now = link->now };

	trace(link, "feedback", frame->data, frame->len);
	if (end->codec->ops->feedback)
		call(end->codec->ops->feedback, end, &pkt);
}

static bool loses(struct link *link)
{
	bool lose = link->outage || link->losses & 1;

	if (link->outage)
		link->outage--;
	else
		link->losses >>= 1;
	return lose;
}

static unsigned int cid_of(const struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->head, pkt->head_len);
	u8 first;

	hc_take(&r, pkt->more ? 1 : pkt->feedback_len);
	first = hc_get8(&r);
	if (pkt->frame == HC_FRAME_ROHC_LARGE)
		return rohc_get_large_cid(&r);
	return rohc_is_add_cid(first) ? first & ~ROHC_ADD_CID_MASK : 0;
}

/* An honest link loses no more of a context's packets than ROHC promises to survive. */
static bool loses_packet(struct link *link, struct end *end, const struct hc_packet *pkt)
{
	bool lose = loses(link);
	u8 *lost;

	if (!link->honest || link->cfg.scheme == ROHC_SCHEME_GHC)
		return lose;
	if (link->cfg.scheme == ROHC_SCHEME_VJ)
		return false;
	lost = &end->lost[cid_of(pkt)];
	*lost = lose && *lost + 1 < link->cfg.repetitions ? *lost + 1 : 0;
	return *lost;
}

static void damage(struct link *link, struct frame *frame)
{
	u8 *whole = frame->data;

	for (unsigned int at = link->damage_at; at < frame->len && hc_left(&link->damage); at++)
		whole[at] ^= hc_get8(&link->damage);
	frame->len -= min(link->damage_cut, frame->len);
	frame->data = exact_copy(whole, frame->len, 0);
	free(whole);
	link->damage = (struct hc_reader){};
}

static void carry(struct link *link, struct end *end, const struct hc_packet *pkt, bool lose,
		  const u8 *packet, unsigned int len)
{
	struct frame *frame = &end->history[end->sent++ % LINK_HISTORY];

	free(frame->data);
	*frame = output(end->codec, pkt);
	if (link->damage.pos)
		damage(link, frame);
	if (lose)
		trace(link, "lost", frame->data, frame->len);
	else
		receive(link, end->peer, frame, packet, len);
}

static bool emit(struct link *link, struct end *end, struct hc_packet *pkt)
{
	*pkt = (struct hc_packet){ .limit = link->limit, .now = link->now };
	return end->codec->ops->emit(end->codec, pkt);
}

/* Returns false if the packet was refused or lost. */
bool link_send(struct link *link, struct end *end, const u8 *packet, unsigned int len)
{
	u8 *copy = exact_copy(packet, len, 0);
	struct hc_packet pkt = { .data = copy, .len = len, .limit = link->limit, .now = link->now };
	enum rohc_drop why;
	bool lose = true;

	trace(link, end == link->ends ? "packet" : "reverse", packet, len);
	why = call(end->codec->ops->compress, end, &pkt);
	if (!why) {
		lose = loses_packet(link, end, &pkt);
		while (pkt.more) {
			carry(link, end, &pkt, link->honest ? lose : loses(link), NULL, 0);
			require(emit(link, end, &pkt));
		}
		carry(link, end, &pkt, lose, packet, len);
	} else if (why == ROHC_DROP_TOO_BIG) {
		require(len + end->codec->ops->overhead > link->limit);
	} else {
		require(why == ROHC_DROP_NOT_IP || rigged & RIG_MEMORY);
	}
	free(copy);
	return !lose;
}

/* Sends the feedback that @end has. */
void link_flush(struct link *link, struct end *end)
{
	const struct hc_codec_ops *ops = end->codec->ops;
	struct hc_packet pkt;

	while (ops->pending && ops->pending(end->codec) && emit(link, end, &pkt))
		carry(link, end, &pkt, loses(link), NULL, 0);
}
