// SPDX-License-Identifier: GPL-2.0
/* Plays a script on a link. */
#include "../../words.h"
#include "fuzz.h"
#include "mend.h"

/* A script ends here, to keep the runs quick. */
#define MOST_PACKETS	400
#define MOST_BYTES	200000
#define LEAST_LIMIT	67
#define EDIT_REACH	(2 * (U8_MAX + 1))

struct player {
	const struct target *target;
	struct link link;
	unsigned int packets;
	size_t bytes;
	unsigned int lens[SCRIPT_SLOTS];
};

static u8 slots[SCRIPT_SLOTS][SCRIPT_MAX_LEN];

/* Nearly all sizes are those of a real link. */
static unsigned int size_of(const struct step *step)
{
	unsigned int size = get_unaligned_be16(step->size);

	return size >> 8 == U8_MAX ? size : size % 2048;
}

static bool spend(struct player *p, unsigned int len)
{
	p->bytes += len;
	return ++p->packets <= MOST_PACKETS && p->bytes <= MOST_BYTES;
}

static void send_slot(struct player *p, const struct step *step, struct end *end)
{
	unsigned int slot = step->arg % SCRIPT_SLOTS;

	if (!(step->op & OP_RAW))
		mend_packet(slots[slot], p->lens[slot], !(step->op & OP_RAW_SUMS));
	link_send(&p->link, end, slots[slot], p->lens[slot]);
	if (!(step->op & OP_HOLD))
		link_flush(&p->link, end->peer);
}

static void resize(struct player *p, unsigned int slot, unsigned int len)
{
	if (len > p->lens[slot])
		memset(slots[slot] + p->lens[slot], 0, len - p->lens[slot]);
	p->lens[slot] = len;
}

static void play_packet(struct player *p, const struct step *step, struct hc_reader body,
			struct end *end)
{
	unsigned int slot = step->arg % SCRIPT_SLOTS, len = min(hc_left(&body), 1024);

	hc_get(&body, slots[slot], len);
	p->lens[slot] = len;
	resize(p, slot, len + size_of(step));
	if (spend(p, p->lens[slot]))
		send_slot(p, step, end);
}

/* The body is a list of a word's number and what to add to it; size is the new length. */
static void play_edits(struct player *p, const struct step *step, struct hc_reader body,
		       struct end *end)
{
	unsigned int slot = step->arg % SCRIPT_SLOTS;

	resize(p, slot, size_of(step) ?: p->lens[slot]);
	for (int i = 0; i <= step->arg / SCRIPT_SLOTS && spend(p, p->lens[slot]); i++) {
		for (struct hc_reader r = body; hc_left(&r);) {
			u8 word = hc_get8(&r);

			script_edit(slots[slot], word, hc_get16(&r));
		}
		p->link.now += i ? script_wait(step->wait) : 0;
		send_slot(p, step, end);
	}
}

static void play_frame(struct player *p, const struct step *step, struct hc_reader body,
		       struct end *end)
{
	struct frame frame = {
		.len = hc_left(&body) + size_of(step),
		.type = step->arg % (HC_FRAME_LOWPAN + 1),
	};

	if (!spend(p, frame.len))
		return;
	frame.data = exact_copy(body.pos, hc_left(&body), size_of(step));
	if (frame.type == HC_FRAME_IP && p->link.cfg.scheme == ROHC_SCHEME_ROHC)
		link_side_feedback(&p->link, end, &frame);
	else
		link_receive(&p->link, end, &frame);
	free(frame.data);
	if (!(step->op & OP_HOLD))
		link_flush(&p->link, end);
}

static void play_setting(struct player *p, unsigned int attr, struct hc_reader body)
{
	struct hc_value value = { .len = min(hc_left(&body), sizeof(value.bytes)) };
	struct link *link = &p->link;
	struct hc_config cfg = link->cfg;
	char text[WORD_TEXT_MAX];

	hc_get(&body, value.bytes, value.len);
	if (!attr || attr == IFLA_ROHC_SCHEME || !spend(p, 0) ||
	    hc_setting_set(&cfg, attr, value.bytes, value.len))
		return;
	/* Losses that were few enough may be too many under the new value. */
	if (link->honest && link->lossy && attr == IFLA_ROHC_REPETITIONS)
		return;
	cfg.tx.profiles &= p->target->profiles;
	cfg.tx.max_cid = min(cfg.tx.max_cid, LINK_MAX_CID);
	cfg.rx = cfg.tx;

	hc_setting_get(&cfg, &cfg.tx, attr, &value);
	word_format(attr, &value, text);
	if (tracing)
		printf("%10llu %s %s\n", link->now, hc_settings[attr].word, text);

	if (!hc_config_keeps_contexts(&link->cfg, &cfg))
		link_close(link);
	link->cfg = cfg;
	for (struct end *end = link->ends; end < link->ends + 2 && end->codec; end++)
		end->codec->ops->configure(end->codec, &cfg, link->now);
}

static void play(struct player *p, const struct step *step, struct hc_reader body)
{
	struct link *link = &p->link;
	struct end *end = &link->ends[!!(step->op & OP_REVERSE)], *peer;
	const struct hc_codec_ops *ops = hc_scheme_ops(link->cfg.scheme);
	enum op op = (step->op & OP_MASK) % OP_COUNT;
	const struct frame *frame;

	if (!(p->target->ops & BIT(op)))
		return;
	link->now += script_wait(step->wait);
	if (op != OP_SETTING && !end->codec)
		link_open(link);
	peer = end->peer;
	if (tracing && op > OP_SETTING)
		printf("%10llu op %d, arg %d, size %u\n", link->now, op, step->arg, size_of(step));

	switch (op) {
	case OP_PACKET:
		play_packet(p, step, body, end);
		break;
	case OP_EDIT:
		play_edits(p, step, body, end);
		break;
	case OP_SETTING:
		play_setting(p, step->arg % (IFLA_ROHC_MAX + 1), body);
		break;
	case OP_LIMIT:
		link->limit = max(size_of(step), LEAST_LIMIT);
		break;
	case OP_REFRESH:
		if (ops->refresh)
			ops->refresh(end->codec, step->arg - 1);
		break;
	case OP_RESTART:
		if (ops->flush)
			ops->flush(end->codec, HC_COMPRESSOR, step->arg - 1);
		/* Under a reorder ratio, a flow that restarts a few numbers back looks overtaken. */
		if (ops->flush && link->honest && link->cfg.reorder)
			ops->flush(peer->codec, HC_DECOMPRESSOR, step->arg - 1);
		break;
	case OP_LOSE:
		link->lossy = true;
		link->outage = step->arg;
		link->losses = hc_get32(&body) * 0x100000001ULL;
		break;
	case OP_FRAME:
		play_frame(p, step, body, peer);
		break;
	case OP_FEEDBACK:
		play_frame(p, step, body, end);
		break;
	case OP_DAMAGE:
		link->damage = body;
		link->damage_at = step->arg;
		link->damage_cut = size_of(step);
		break;
	case OP_REPLAY:
		frame = &end->history[(end->sent - 1 - step->arg) % LINK_HISTORY];
		if (frame->data && spend(p, frame->len))
			link_receive(link, peer, frame);
		break;
	case OP_FORGET:
		if (ops->link_error)
			ops->link_error(peer->codec);
		if (ops->flush)
			ops->flush(peer->codec, HC_DECOMPRESSOR, step->arg - 1);
		break;
	default:
		rigged = step->arg;
	}
}

void fuzz_script(const struct target *target, const u8 *data, size_t size)
{
	struct player p = {
		.target = target,
		.link = { .limit = SCRIPT_MAX_LEN, .honest = !(target->ops & ~OPS_HONEST) },
	};
	struct hc_config *cfg = &p.link.cfg;
	struct hc_reader r = hc_reader(data, size);

	for (int slot = 0; slot < SCRIPT_SLOTS; slot++)
		memset(slots[slot], 0, EDIT_REACH);
	hc_config_init(cfg);
	cfg->scheme = target->scheme;
	cfg->tx.profiles = target->profiles & ~hc_profile_rivals(target->profiles & cfg->tx.profiles);
	cfg->tx.mrru = target->mrru;
	cfg->rx = cfg->tx;

	while (hc_left(&r)) {
		const u8 *mark = memmem(r.pos, hc_left(&r), SCRIPT_MARK, SCRIPT_MARK_LEN);
		struct hc_reader body = { .pos = r.pos, .end = mark ?: r.end };
		struct step step;

		hc_take(&r, hc_left(&body) + SCRIPT_MARK_LEN);
		hc_get(&body, &step, sizeof(step));
		if (!body.failed)
			play(&p, &step, body);
	}
	link_close(&p.link);
}
