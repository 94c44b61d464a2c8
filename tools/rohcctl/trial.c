// SPDX-License-Identifier: GPL-2.0
/* Two ends that compress for each other, and send feedback as the module does. */
#include "capture.h"
#include "trial.h"

#define FEEDBACK_FRAME_MAX	1500

struct frame {
	struct list_head node;
	u64 due;
	enum hc_frame type;
	unsigned int len;
	u8 data[];
};

/* The caller has set the first three fields. */
void trial_start(struct trial *trial)
{
	for (int i = 0; i < 2; i++) {
		trial->ends[i].codec = codec_create_end(&trial->cfg);
		trial->ends[i].feedback_due = TRIAL_NEVER;
		INIT_LIST_HEAD(&trial->ends[i].under_way);
	}
}

static void transmit(struct trial *trial, struct trial_end *end, const struct hc_packet *pkt)
{
	struct frame *frame;

	end->bytes += trial->cfg.remote.len ? bundler_add(&end->bundler, &trial->cfg, pkt) :
					      framing_cost(trial->framing, pkt);
	/* Without feedback, what the other end makes of a frame changes no figure. */
	if (!end->codec->ops->feedback || !trial->cfg.feedback || pkt->frame == HC_FRAME_IP)
		return;
	frame = need_memory(malloc(sizeof(*frame) + hc_output_len(pkt)));
	frame->due = pkt->now + trial->delay;
	frame->type = pkt->frame;
	frame->len = codec_output(pkt, frame->data);
	list_add_tail(&frame->node, &end->under_way);
}

static void send_feedback(struct trial *trial, struct trial_end *end)
{
	const struct hc_codec_ops *ops = end->codec->ops;

	while (ops->pending(end->codec)) {
		struct hc_packet pkt = { .now = end->feedback_due, .limit = FEEDBACK_FRAME_MAX };

		if (!ops->emit(end->codec, &pkt))
			break;
		transmit(trial, end, &pkt);
	}
	end->feedback_due = TRIAL_NEVER;
}

static void deliver(struct trial *trial, struct trial_end *from, struct trial_end *to)
{
	struct frame *frame = list_first_entry(&from->under_way, struct frame, node);
	struct hc_packet pkt = codec_input(&(struct record){
		.data = frame->data, .len = frame->len, .frame = frame->type, .now = frame->due,
	});

	to->codec->ops->decompress(to->codec, &pkt);
	if (to->feedback_due == TRIAL_NEVER && to->codec->ops->pending(to->codec))
		to->feedback_due = frame->due + trial->framing->feedback_wait_ms * USEC_PER_MSEC;
	list_del(&frame->node);
	free(frame);
}

static u64 next_arrival(struct trial_end *from)
{
	return list_empty(&from->under_way) ? TRIAL_NEVER :
	       list_first_entry(&from->under_way, struct frame, node)->due;
}

/* Lets all happen that is due by @until, in the order of time. */
static void advance(struct trial *trial, u64 until)
{
	struct trial_end *near = &trial->ends[0], *far = &trial->ends[1];

	for (;;) {
		u64 feedback = min(near->feedback_due, far->feedback_due);
		u64 arrival = min(next_arrival(near), next_arrival(far));

		if (min(feedback, arrival) > until)
			return;
		if (feedback <= arrival)
			send_feedback(trial, near->feedback_due == feedback ? near : far);
		else if (next_arrival(far) == arrival)
			deliver(trial, far, near);
		else
			deliver(trial, near, far);
	}
}

/* Compresses @pkt and sends it. One that the codec refuses counts as it is. */
void trial_send(struct trial *trial, bool from_far, struct hc_packet *pkt)
{
	struct trial_end *end = &trial->ends[from_far];
	struct hc_packet plain = *pkt;

	advance(trial, pkt->now);
	if (trial->cfg.remote.len)
		bundler_admit(&end->bundler, &trial->cfg, pkt);
	if (end->codec->ops->compress(end->codec, pkt))
		*pkt = plain;
	transmit(trial, end, pkt);
}

void trial_finish(struct trial *trial)
{
	advance(trial, TRIAL_NEVER - 1);
	for (int i = 0; i < 2; i++)
		trial->ends[i].codec->ops->destroy(trial->ends[i].codec);
}
