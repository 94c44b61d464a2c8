// SPDX-License-Identifier: GPL-2.0
/*
 * Moves frames to and from a tty. A driver's buffer holds seconds of a slow line,
 * so the line counts as busy until that has nearly drained.
 */
#include <linux/rtnetlink.h>

#include "../compat.h"
#include "serial.h"

/* What the driver may still hold when the next packet is picked. */
#define ROHC_LINE_LEAD_MS	20
#define ROHC_LINE_LEAD_MIN	16
#define ROHC_LINE_LEAD_MAX	256
#define ROHC_LINE_CHAR_BITS	10

/*
 * After this much silence the far end may have collected noise, so the next frame
 * opens with a flag of its own.
 */
#define ROHC_LINE_IDLE		(HZ / 10)
/* Only segments and feedback are sent while the line is busy. */
#define ROHC_LINE_QUEUE		32

/* Room to restore all but unusual headers without a second copy. */
#define ROHC_RX_HEADROOM	128

static bool rohc_line_drained(struct rohc_line *line)
{
	unsigned int per_second = tty_get_baud_rate(line->tty) / ROHC_LINE_CHAR_BITS;
	unsigned int lead = per_second / (MSEC_PER_SEC / ROHC_LINE_LEAD_MS);

	return tty_chars_in_buffer(line->tty) <
	       clamp_t(unsigned int, lead, ROHC_LINE_LEAD_MIN, ROHC_LINE_LEAD_MAX);
}

/*
 * Has the line written to, and its user woken, in @ms. This is the only place that
 * queues the work, which must stay on one workqueue.
 */
void rohc_line_schedule(struct rohc_line *line, unsigned int ms)
{
	if (ms)
		queue_delayed_work(system_percpu_wq, &line->work, msecs_to_jiffies(ms));
	else
		mod_delayed_work(system_percpu_wq, &line->work, 0);
}

/* Returns whether the driver has taken everything. */
static bool rohc_line_write(struct rohc_line *line)
{
	struct tty_struct *tty = line->tty;
	struct sk_buff *skb;

	while ((skb = skb_dequeue(&line->queue))) {
		int written = tty->ops->write(tty, skb->data, skb->len);

		if (written < (int)skb->len) {
			skb_pull(skb, max(written, 0));
			skb_queue_head(&line->queue, skb);
			return false;
		}
		consume_skb(skb);
	}
	return true;
}

static void rohc_line_work(struct work_struct *work)
{
	struct rohc_line *line = container_of(work, struct rohc_line, work.work);

	WRITE_ONCE(line->last_active, jiffies);
	set_bit(TTY_DO_WRITE_WAKEUP, &line->tty->flags);
	if (!rohc_line_write(line) || !rohc_line_drained(line)) {
		/* Not every driver calls back as its buffer empties. */
		rohc_line_schedule(line, ROHC_LINE_LEAD_MS / 2);
		return;
	}
	clear_bit(TTY_DO_WRITE_WAKEUP, &line->tty->flags);

	WRITE_ONCE(line->busy, false);
	mutex_lock(&line->lock);
	local_bh_disable();
	if (line->ops)
		line->ops->wake(line);
	local_bh_enable();
	mutex_unlock(&line->lock);
}

void rohc_line_kick(struct rohc_line *line)
{
	rohc_line_schedule(line, 0);
}

/* Returns an skb for rohc_line_queue(), or NULL if the line can take no more. */
struct sk_buff *rohc_line_alloc(struct rohc_line *line, unsigned int room)
{
	if (skb_queue_len_lockless(&line->queue) >= ROHC_LINE_QUEUE)
		return NULL;
	return alloc_skb(room, HC_GFP_PACKET);
}

/*
 * Queues @framed, which is @skb with its framing, and frees @skb. Returns false if
 * @framed is NULL. Either way the line is then busy until ops->wake().
 */
bool rohc_line_queue(struct rohc_line *line, struct sk_buff *framed, struct sk_buff *skb)
{
	if (framed) {
		skb_queue_tail(&line->queue, framed);
		consume_skb(skb);
	} else {
		kfree_skb(skb);
	}
	WRITE_ONCE(line->busy, true);
	rohc_line_kick(line);
	return framed;
}

/* Sends a linear skb in the framing of RFC 1662, one at a time. */
bool rohc_line_send(struct rohc_line *line, const struct hdlc_format *format,
		    u16 protocol, struct sk_buff *skb)
{
	struct hdlc_frame frame = { protocol, skb->data, skb->len };
	bool idle = jiffies - READ_ONCE(line->last_active) >= ROHC_LINE_IDLE;
	struct sk_buff *framed = rohc_line_alloc(line, hdlc_room(frame.len));

	if (framed) {
		struct hc_writer w = hc_writer(framed->data, hdlc_room(frame.len));

		hdlc_put(&w, format, &frame, idle);
		skb_put(framed, w.pos - framed->data);
	}
	return rohc_line_queue(line, framed, skb);
}

/* A received frame in an skb of its own, or NULL. */
struct sk_buff *rohc_line_skb(const u8 *data, unsigned int len)
{
	struct sk_buff *skb = alloc_skb(ROHC_RX_HEADROOM + len, HC_GFP_PACKET);

	if (skb) {
		skb_reserve(skb, ROHC_RX_HEADROOM);
		skb_put_data(skb, data, len);
	}
	return skb;
}

/*
 * XON and XOFF are flow control only while the far end must escape them in its
 * frames (RFC 1662, section 7.1). Otherwise they are data, whatever IXON says.
 */
static void rohc_line_flow_control(struct rohc_line *line, const u8 *data, const u8 *end)
{
	struct tty_struct *tty = line->tty;

	if (!I_IXON(tty))
		return;
	for (; data < end; data++) {
		if (!hdlc_ignores(&line->deframer, *data))
			continue;
		if (*data == START_CHAR(tty))
			start_tty(tty);
		else if (*data == STOP_CHAR(tty))
			stop_tty(tty);
	}
}

/* One frame at a time, since a frame may change which characters the next ignores. */
static void rohc_line_take_hdlc(struct rohc_line *line, struct hc_reader *r)
{
	const u8 *start = r->pos;
	enum hdlc_result result;
	struct hdlc_frame frame;

	result = hdlc_get(&line->deframer, r, &frame);
	rohc_line_flow_control(line, start, r->pos);
	if (result == HDLC_MORE)
		return;
	local_bh_disable();
	line->ops->receive(line, result == HDLC_FRAME ? &frame : NULL);
	local_bh_enable();
}

static void rohc_line_deframe(struct rohc_line *line, struct hc_reader r)
{
	while (hc_left(&r)) {
		if (line->ops->take) {
			local_bh_disable();
			line->ops->take(line, &r);
			local_bh_enable();
		} else {
			rohc_line_take_hdlc(line, &r);
		}
	}
}

/* @flags, if there are any, mark the octets that the UART got wrong. */
void rohc_line_receive(struct rohc_line *line, const u8 *data, const u8 *flags,
		       size_t count)
{
	size_t start = 0, i;

	mutex_lock(&line->lock);
	if (!line->ops)
		goto unlock;
	for (i = 0; flags && i < count; i++) {
		if (flags[i] == TTY_NORMAL)
			continue;
		rohc_line_deframe(line, hc_reader(data + start, i - start));
		if (line->ops->spoil)
			line->ops->spoil(line);
		else
			hdlc_spoil(&line->deframer);
		start = i + 1;
	}
	rohc_line_deframe(line, hc_reader(data + start, count - start));
unlock:
	mutex_unlock(&line->lock);
}

/* A line has one user in its life. */
int rohc_line_claim(struct rohc_line *line, const struct rohc_line_ops *ops,
		    void *user)
{
	unsigned int size = ops->mru + HDLC_OVERHEAD;
	u8 *buf = kvmalloc(size, GFP_KERNEL);

	ASSERT_RTNL();
	if (!buf)
		return -ENOMEM;
	mutex_lock(&line->lock);
	hdlc_deframer_init(&line->deframer, buf, size);
	line->ops = ops;
	line->user = user;
	mutex_unlock(&line->lock);
	return 0;
}

/* Once this returns, the user's ops are no longer called. */
void rohc_line_release(struct rohc_line *line)
{
	ASSERT_RTNL();
	mutex_lock(&line->lock);
	line->ops = NULL;
	WRITE_ONCE(line->released, true);
	mutex_unlock(&line->lock);
	wake_up_interruptible(&line->tty->read_wait);
}

struct rohc_line *rohc_line_create(struct tty_struct *tty)
{
	struct rohc_line *line = kzalloc(sizeof(*line), GFP_KERNEL);

	if (!line)
		return NULL;
	line->tty = tty;
	line->last_active = jiffies - ROHC_LINE_IDLE;
	hc_config_init(&line->cfg);
	skb_queue_head_init(&line->queue);
	INIT_DELAYED_WORK(&line->work, rohc_line_work);
	mutex_init(&line->lock);
	return line;
}

void rohc_line_destroy(struct rohc_line *line)
{
	rtnl_lock();
	if (line->ops)
		line->ops->close(line);
	rtnl_unlock();

	cancel_delayed_work_sync(&line->work);
	clear_bit(TTY_DO_WRITE_WAKEUP, &line->tty->flags);
	skb_queue_purge(&line->queue);
	mutex_destroy(&line->lock);
	kvfree(line->deframer.buf);
	kfree(line);
}
