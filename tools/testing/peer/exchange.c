// SPDX-License-Identifier: GPL-2.0
/*
 * peer-exchange CAPTURE FIRST_LOST LOST [words]
 *
 * Has our codec at one end of a link and an installed librohc at the other. Each
 * sends every packet, with its feedback in front, and LOST frames in a row go
 * missing each way. Prints JSON.
 */
#include <hc/codec.h>
#include <rohc/rohc_comp.h>
#include <rohc/rohc_decomp.h>

#include "../../words.h"
#include "../bench/input.h"

#define ROOM	70000

/* One direction, as its receiving end saw it. */
struct tally {
	size_t right;
	size_t wrong;
	size_t dropped;
	size_t since_drop;
	size_t feedback_taken;
	size_t feedback_refused;
	bool o_mode;		/* this end's compressor has reached it */
};

static struct hc_config cfg;
static struct hc_codec *ours;
static struct rohc_comp *their_comp;
static struct rohc_decomp *their_decomp;
static struct tally at_ours, at_theirs;
static u8 frame[ROOM], output[ROOM], their_feedback[1024];
static size_t their_feedback_len;

static int not_random(const struct rohc_comp *const comp, void *const user)
{
	return 1;
}

static bool is_rtp(const unsigned char *const ip, const unsigned char *const udp,
		   const unsigned char *const payload, const unsigned int len,
		   void *const user)
{
	return udp && cfg.n_rtp_ports && get_unaligned_be16(udp + 2) == cfg.rtp_ports[0].first;
}

static void start_ends(void)
{
	rohc_cid_type_t cids = cfg.tx.max_cid > HC_MAX_SMALL_CID ? ROHC_LARGE_CID : ROHC_SMALL_CID;

	ours = rohc_codec_ops.create(&cfg, &(hsiphash_key_t){});
	their_comp = rohc_comp_new2(cids, cfg.tx.max_cid, not_random, NULL);
	their_decomp = rohc_decomp_new2(cids, cfg.tx.max_cid, ROHC_O_MODE);
	if (!ours || !their_comp || !their_decomp ||
	    !rohc_comp_set_rtp_detection_cb(their_comp, is_rtp, NULL))
		errx(2, "the ends do not start");
	for (int i = 0; i < HC_PROFILE_COUNT; i++)
		if (cfg.tx.profiles & BIT(i) &&
		    (!rohc_comp_enable_profile(their_comp, hc_profiles[i].id) ||
		     !rohc_decomp_enable_profile(their_decomp, hc_profiles[i].id)))
			errx(2, "librohc lacks profile %s", hc_profiles[i].name);
}

static void count(struct tally *tally, const struct input *sent, bool delivered,
		  const u8 *data, size_t len)
{
	bool right = delivered && len == sent->len && !memcmp(data, sent->data, len);

	tally->right += right;
	tally->wrong += delivered && !right;
	tally->dropped += !delivered;
	tally->since_drop = right ? tally->since_drop + 1 : 0;
}

static struct hc_packet our_packet(const struct input *in, const u8 *data, size_t len)
{
	return (struct hc_packet){
		.data = data, .len = len, .limit = ROOM, .frame = HC_FRAME_ROHC,
		.now = in->stamp.tv_sec * USEC_PER_SEC + in->stamp.tv_usec,
	};
}

static size_t our_output(const struct hc_packet *pkt, u8 *to)
{
	memcpy(to, pkt->head, pkt->head_len);
	memcpy(to + pkt->head_len, pkt->data + pkt->consumed, pkt->len - pkt->consumed);
	return hc_output_len(pkt);
}

static struct rohc_buf their_packet(const struct input *in, u8 *data, size_t len)
{
	struct rohc_ts stamp = { in->stamp.tv_sec, in->stamp.tv_usec * 1000 };

	return (struct rohc_buf)rohc_buf_init_full(data, len, stamp);
}

static void send_to_theirs(const struct input *in, bool lost)
{
	u8 room[sizeof(their_feedback)];
	struct rohc_buf out = rohc_buf_init_empty(output, ROOM);
	struct rohc_buf heard = rohc_buf_init_empty(room, sizeof(room));
	struct rohc_buf answer = rohc_buf_init_empty(their_feedback, sizeof(their_feedback));
	struct hc_packet pkt = our_packet(in, in->data, in->len);
	rohc_status_t status;

	if (ours->ops->compress(ours, &pkt))
		errx(1, "we do not compress a packet");
	if (lost)
		return;
	status = rohc_decompress3(their_decomp, their_packet(in, frame, our_output(&pkt, frame)),
				  &out, &heard, &answer);
	count(&at_theirs, in, status == ROHC_STATUS_OK, rohc_buf_data(out), out.len);
	their_feedback_len = answer.len;
	memmove(their_feedback, rohc_buf_data(answer), answer.len);

	if (heard.len && rohc_comp_deliver_feedback2(their_comp, heard))
		at_theirs.feedback_taken += pkt.feedback;
	else
		at_theirs.feedback_refused += pkt.feedback;
}

static void send_to_ours(const struct input *in, bool lost)
{
	size_t len = their_feedback_len;
	struct rohc_buf out = rohc_buf_init_empty(frame + len, ROOM - len);
	struct hc_packet pkt;
	enum rohc_drop drop;

	memcpy(frame, their_feedback, len);
	their_feedback_len = 0;
	if (rohc_compress4(their_comp, their_packet(in, in->data, in->len), &out) != ROHC_STATUS_OK)
		errx(1, "librohc does not compress a packet");
	if (lost)
		return;
	pkt = our_packet(in, frame, len + out.len);
	drop = ours->ops->decompress(ours, &pkt);
	count(&at_ours, in, !drop, output, drop ? 0 : our_output(&pkt, output));
	at_ours.feedback_taken += pkt.feedback - pkt.feedback_ignored;
	at_ours.feedback_refused += pkt.feedback_ignored;
}

static void note_modes(void)
{
	rohc_comp_last_packet_info2_t theirs = {};
	struct hc_context_info info;

	at_ours.o_mode |= ours->ops->context(ours, HC_COMPRESSOR, 0, &info) &&
			  info.state == ROHC_STATE_ACKNOWLEDGED;
	at_theirs.o_mode |= rohc_comp_get_last_packet_info2(their_comp, &theirs) &&
			    theirs.context_mode == ROHC_O_MODE;
}

static void print_tally(const char *name, const struct tally *tally)
{
	printf("\"%s\": {\"right\": %zu, \"wrong\": %zu, \"dropped\": %zu, \"since_drop\": %zu, ",
	       name, tally->right, tally->wrong, tally->dropped, tally->since_drop);
	printf("\"feedback_taken\": %zu, \"feedback_refused\": %zu, \"o_mode\": %s}, ",
	       tally->feedback_taken, tally->feedback_refused, tally->o_mode ? "true" : "false");
}

int main(int argc, char **argv)
{
	size_t packets, first_lost, lost;
	struct input *inputs;

	if (argc < 4 || argc % 2)
		errx(2, "usage: peer-exchange CAPTURE FIRST_LOST LOST [words]");
	hc_config_init(&cfg);
	for (char **word = argv + 4; *word; word += 2)
		if (!word_find(word[0]) || word_apply(&cfg, word_find(word[0]), word[1]))
			errx(2, "bad word or value: %s", word[0]);
	inputs = input_read(argv[1], &packets);
	first_lost = atoi(argv[2]);
	lost = atoi(argv[3]);

	start_ends();
	for (size_t i = 0; i < packets; i++) {
		send_to_theirs(&inputs[i], i - first_lost < lost);
		send_to_ours(&inputs[i], i - first_lost < lost);
		note_modes();
	}

	putchar('{');
	print_tally("ours", &at_ours);
	print_tally("librohc", &at_theirs);
	printf("\"packets\": %zu}\n", packets);
	return 0;
}
