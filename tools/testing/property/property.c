// SPDX-License-Identifier: GPL-2.0
/*
 * property ours|librohc MOST_LOST FIRST_SEED SEEDS [words]
 *
 * Sends the traffic of traffic.c through a compressor, and over a link that loses up
 * to MOST_LOST frames in a row, to our decompressor. Prints the counts as JSON, and
 * each packet that is dropped or wrong to standard error.
 *
 * librohc's compressor has faults of its own, so its decompressor gets the same frames.
 * A run ends at the first frame that this does not restore.
 */
#include <err.h>
#ifdef HAVE_LIBROHC
#include <rohc/rohc_comp.h>
#include <rohc/rohc_decomp.h>
#endif

#include "../../words.h"
#include "traffic.h"

#define ROOM	2048

static struct hc_config cfg;
static struct hc_codec *near, *far;
static unsigned long long arrived, dropped, wrong;

static unsigned int output(const struct hc_packet *pkt, u8 *to)
{
	memcpy(to, pkt->head, pkt->head_len);
	if (pkt->len)
		memcpy(to + pkt->head_len, pkt->data + pkt->consumed, pkt->len - pkt->consumed);
	return hc_output_len(pkt);
}

static struct hc_packet input(const u8 *data, unsigned int len, u64 now)
{
	return (struct hc_packet){
		.data = data, .len = len, .limit = ROOM, .now = now, .frame = HC_FRAME_ROHC,
	};
}

#ifdef HAVE_LIBROHC
static struct rohc_comp *their_comp;
static struct rohc_decomp *their_decomp;

static int not_random(const struct rohc_comp *const comp, void *const user)
{
	return dice(U16_MAX);
}

static bool is_rtp(const unsigned char *const ip, const unsigned char *const udp,
		   const unsigned char *const payload, const unsigned int len, void *const user)
{
	return udp && get_unaligned_be16(udp + 2) == TRAFFIC_RTP_PORT;
}

static void theirs_start(void)
{
	rohc_comp_free(their_comp);
	rohc_decomp_free(their_decomp);
	their_comp = rohc_comp_new2(ROHC_SMALL_CID, cfg.tx.max_cid, not_random, NULL);
	their_decomp = rohc_decomp_new2(ROHC_SMALL_CID, cfg.tx.max_cid, ROHC_U_MODE);
	if (!their_comp || !their_decomp || !rohc_comp_set_rtp_detection_cb(their_comp, is_rtp, NULL))
		errx(2, "librohc does not start");
	for (int i = 0; i < HC_PROFILE_COUNT; i++)
		if (cfg.tx.profiles & BIT(i) &&
		    (!rohc_comp_enable_profile(their_comp, hc_profiles[i].id) ||
		     !rohc_decomp_enable_profile(their_decomp, hc_profiles[i].id)))
			errx(2, "librohc lacks profile %s", hc_profiles[i].name);
}

/* Returns the length of the frame, or 0 if librohc cannot restore it itself. */
static unsigned int theirs_compress(struct packet *p, u8 *frame)
{
	struct rohc_ts stamp = { p->now / USEC_PER_SEC, p->now % USEC_PER_SEC * 1000 };
	struct rohc_buf in = rohc_buf_init_full(p->data, p->len, stamp);
	struct rohc_buf out = rohc_buf_init_empty(frame, ROOM);
	u8 restored[ROOM];
	struct rohc_buf back = rohc_buf_init_empty(restored, ROOM);

	if (rohc_compress4(their_comp, in, &out) != ROHC_STATUS_OK)
		return 0;
	out.time = stamp;
	if (rohc_decompress3(their_decomp, out, &back, NULL, NULL) != ROHC_STATUS_OK ||
	    back.len != p->len || memcmp(rohc_buf_data(back), p->data, p->len))
		return 0;
	memmove(frame, rohc_buf_data(out), out.len);
	return out.len;
}
#else
static void theirs_start(void)
{
	errx(2, "this was built without librohc");
}

static unsigned int theirs_compress(struct packet *p, u8 *frame)
{
	return 0;
}
#endif

static unsigned int ours_compress(const struct packet *p, u8 *frame)
{
	struct hc_packet pkt = input(p->data, p->len, p->now);

	if (near->ops->compress(near, &pkt))
		errx(1, "a packet is not compressed");
	return output(&pkt, frame);
}

static void return_feedback(u64 now)
{
	struct hc_packet pkt = input(NULL, 0, now);
	u8 frame[ROOM];

	if (far->ops->emit(far, &pkt)) {
		pkt = input(frame, output(&pkt, frame), now);
		near->ops->decompress(near, &pkt);
	}
}

static void receive(const struct packet *p, const u8 *frame, unsigned int len, int seed, int n)
{
	struct hc_packet pkt = input(frame, len, p->now);
	enum rohc_drop why = far->ops->decompress(far, &pkt);
	u8 restored[ROOM];
	bool right = !why && output(&pkt, restored) == p->len && !memcmp(restored, p->data, p->len);

	arrived++;
	dropped += !!why;
	wrong += !why && !right;
	if (!right)
		warnx("seed %d, packet %d: %s", seed, n, why ? hc_drop_names[why] : "wrong");
}

static void run(bool ours, unsigned int most_lost, int seed)
{
	static struct packet packets[TRAFFIC_PACKETS];
	unsigned int lost[HC_MAX_SMALL_CID + 1] = {}, feedback_period, len;
	u8 frame[ROOM];

	dice_seed(seed);
	traffic_make(packets);
	feedback_period = 1 + dice(10);
	near = rohc_codec_ops.create(&cfg, &(hsiphash_key_t){});
	far = rohc_codec_ops.create(&cfg, &(hsiphash_key_t){});
	if (!near || !far)
		errx(2, "no memory");
	if (!ours)
		theirs_start();

	for (int n = 0; n < TRAFFIC_PACKETS; n++) {
		bool lose = !dice(4);
		unsigned int *run;

		len = ours ? ours_compress(&packets[n], frame) :
			     theirs_compress(&packets[n], frame);
		if (!len)
			break;
		run = &lost[frame[0] >> 4 == 0xe ? frame[0] & 0x0f : 0];
		*run = lose && *run < most_lost ? *run + 1 : 0;
		if (!*run)
			receive(&packets[n], frame, len, seed, n);
		if (ours && !(n % feedback_period))
			return_feedback(packets[n].now);
	}
	near->ops->destroy(near);
	far->ops->destroy(far);
}

int main(int argc, char **argv)
{
	if (argc < 5 || !(argc % 2))
		errx(2, "usage: property ours|librohc MOST_LOST FIRST_SEED SEEDS [words]");
	hc_config_init(&cfg);
	for (char **word = argv + 5; *word; word += 2)
		if (!word_find(word[0]) || word_apply(&cfg, word_find(word[0]), word[1]))
			errx(2, "bad word or value: %s", word[0]);
	if (cfg.tx.max_cid > HC_MAX_SMALL_CID)
		errx(2, "max-cid must be at most %d", HC_MAX_SMALL_CID);

	for (int seed = atoi(argv[3]); seed < atoi(argv[3]) + atoi(argv[4]); seed++)
		run(!strcmp(argv[1], "ours"), atoi(argv[2]), seed);
	printf("{\"arrived\": %llu, \"dropped\": %llu, \"wrong\": %llu}\n", arrived, dropped, wrong);
	return 0;
}
