// SPDX-License-Identifier: GPL-2.0
/* The skb paths: two rohc devices whose lower link is a queue. */
#include <linux/rtnetlink.h>
#include <linux/tcp.h>

#include "../../netdev/carrier/ip.h"
#include "../../netdev/lower/lower.h"
#include "../rohc/tcp/flow.h"

struct rig {
	struct rohc_dev *near;
	struct rohc_dev *far;
	struct sk_buff_head frames;
	struct tcp_flow flow;
	struct scheme_bytes packet;
};

static bool rig_send(struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame)
{
	struct rig *rig = link->priv;

	if (rohc_dev_of(link) == rig->near && !rohc_frame_poses_as_announcement(skb, frame)) {
		skb_orphan(skb);
		skb_queue_tail(&rig->frames, skb);
	} else {
		consume_skb(skb);
	}
	return true;
}

static void rig_detach(struct rohc_link *link)
{
}

static const struct rohc_carrier_ops rig_ops = {
	.id		= ROHC_CARRIER_SERIAL,
	.plain_ip	= true,
	.send		= rig_send,
	.flush		= rohc_dev_flush,
	.detach		= rig_detach,
};

static struct rohc_dev *rig_device(struct rig *rig)
{
	struct rohc_dev *rd = rohc_dev_alloc(&init_net, "kunit%d");
	static struct hc_config cfg;
	int err;

	if (!rd)
		return NULL;
	rd->link.carrier = &rig_ops;
	rd->link.priv = rig;
	rd->link.frame_limit = 1200;
	hc_config_init(&cfg);

	rtnl_lock();
	err = rohc_dev_add(rd, &cfg);
	/* Below 1280 the device has no IPv6, and so sends nothing of its own. */
	if (!err)
		dev_open(rd->dev, NULL);
	rtnl_unlock();
	return err ? NULL : rd;
}

static int rig_init(struct kunit *test)
{
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	if (!rig)
		return -ENOMEM;
	test->priv = rig;
	skb_queue_head_init(&rig->frames);
	rig->flow = tcp_flow("4", 7);
	rig->flow.payload = 900;
	rig->near = rig_device(rig);
	rig->far = rig_device(rig);
	return rig->near && rig->far ? 0 : -ENOMEM;
}

static void rig_exit(struct kunit *test)
{
	struct rig *rig = test->priv;

	if (rig->near)
		unregister_netdev(rig->near->dev);
	if (rig->far)
		unregister_netdev(rig->far->dev);
	skb_queue_purge(&rig->frames);
}

/* With no headroom, and all past the first @linear bytes in a page. */
static struct sk_buff *rig_skb(struct kunit *test, const u8 *data, unsigned int len,
			       unsigned int linear)
{
	struct sk_buff *skb = alloc_skb(linear, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_put_data(skb, data, linear);
	if (len > linear) {
		struct page *page = alloc_page(GFP_KERNEL);

		KUNIT_ASSERT_NOT_NULL(test, page);
		memcpy(page_address(page), data + linear, len - linear);
		skb_add_rx_frag(skb, 0, page, 0, len - linear, PAGE_SIZE);
	}
	return skb;
}

static struct sk_buff *rig_packet(struct kunit *test, unsigned int linear)
{
	struct rig *rig = test->priv;
	struct sk_buff *skb;

	rig->flow.id++;
	tcp_flow_build(&rig->packet, &rig->flow);
	skb = rig_skb(test, rig->packet.data, rig->packet.len, min(linear, rig->packet.len));
	skb->dev = rig->near->dev;
	skb->protocol = htons(ETH_P_IP);
	skb_reset_network_header(skb);
	skb_set_transport_header(skb, IPV4_LEN);
	return skb;
}

/* The sender's checksum is left for the device to finish. */
static void leave_checksum(struct sk_buff *skb)
{
	tcp_hdr(skb)->check = ~csum_fold(hc_pseudo_csum(skb->data, IPPROTO_TCP,
							skb->len - IPV4_LEN));
	skb_partial_csum_set(skb, IPV4_LEN, TH_CHECKSUM);
}

static struct sk_buff *rig_frame(struct kunit *test)
{
	struct sk_buff *skb = skb_dequeue(&((struct rig *)test->priv)->frames);

	KUNIT_ASSERT_NOT_NULL(test, skb);
	return skb;
}

static bool rig_receive(struct rig *rig, struct sk_buff **skb)
{
	bool delivered;

	local_bh_disable();
	delivered = rohc_dev_prepare_rx(rig->far, skb, HC_FRAME_ROHC);
	local_bh_enable();
	return delivered;
}

static void expect_packet(struct kunit *test, struct sk_buff *frame)
{
	struct rig *rig = test->priv;

	KUNIT_ASSERT_TRUE(test, rig_receive(rig, &frame));
	KUNIT_ASSERT_EQ(test, skb_headlen(frame), rig->packet.len);
	KUNIT_EXPECT_MEMEQ(test, frame->data, rig->packet.data + 0, frame->len);
	KUNIT_EXPECT_TRUE(test, frame->protocol == htons(ETH_P_IP));
	KUNIT_EXPECT_PTR_EQ(test, frame->dev, rig->far->dev);
	consume_skb(frame);
}

static void paged_packets_with_unfinished_checksums_cross(struct kunit *test)
{
	struct sk_buff *skb = rig_packet(test, 40);

	leave_checksum(skb);
	dev_queue_xmit(skb);
	expect_packet(test, rig_frame(test));
}

static void gso_packets_cross_as_segments(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct sk_buff *skb = rig_packet(test, 40);
	unsigned int n;

	leave_checksum(skb);
	skb_shinfo(skb)->gso_size = 300;
	skb_shinfo(skb)->gso_segs = 3;
	skb_shinfo(skb)->gso_type = SKB_GSO_TCPV4;
	dev_queue_xmit(skb);

	rig->flow.payload = 300;
	for (n = 0; n < 3; n++, rig->flow.id++, rig->flow.seq += 300) {
		tcp_flow_build(&rig->packet, &rig->flow);
		expect_packet(test, rig_frame(test));
	}
}

static void clones_keep_their_bytes_both_ways(struct kunit *test)
{
	struct sk_buff *skb = rig_packet(test, UINT_MAX), *frame, *copy;
	struct rig *rig = test->priv;

	dev_queue_xmit(skb_clone(skb, GFP_KERNEL));
	KUNIT_EXPECT_MEMEQ(test, skb->data, rig->packet.data + 0, rig->packet.len);
	consume_skb(skb);

	frame = rig_frame(test);
	copy = skb_copy(frame, GFP_KERNEL);
	expect_packet(test, skb_clone(frame, GFP_KERNEL));
	KUNIT_EXPECT_MEMEQ(test, frame->data, copy->data, copy->len);
	consume_skb(frame);
	consume_skb(copy);
}

static void paged_frames_without_headroom_are_restored(struct kunit *test)
{
	unsigned int n;

	for (n = 0; n < 8; n++) {
		struct sk_buff *frame;

		dev_queue_xmit(rig_packet(test, UINT_MAX));
		frame = rig_frame(test);
		expect_packet(test, rig_skb(test, frame->data, frame->len, n));
		consume_skb(frame);
	}
}

static void the_payload_stays_where_it_is(struct kunit *test)
{
	struct rig *rig = test->priv;
	unsigned int n;

	for (n = 0; n < 8; n++) {
		struct sk_buff *tight = rig_packet(test, UINT_MAX);
		struct sk_buff *skb = skb_copy_expand(tight, NET_SKB_PAD, 0, GFP_KERNEL);
		const u8 *end = skb_tail_pointer(skb);

		consume_skb(tight);
		dev_queue_xmit(skb);
		KUNIT_ASSERT_PTR_EQ(test, rig_frame(test), skb);
		KUNIT_ASSERT_TRUE(test, rig_receive(rig, &skb));
		KUNIT_EXPECT_PTR_EQ(test, (const u8 *)skb_tail_pointer(skb), end);
		consume_skb(skb);
	}
}

static void bad_frames_are_dropped_and_counted(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct rtnl_link_stats64 stats;
	unsigned int len;

	for (len = 0; len < 4; len++) {
		struct sk_buff *skb = rig_skb(test, "\xfd\x06\x00", len, len);

		KUNIT_EXPECT_FALSE(test, rig_receive(rig, &skb));
	}
	dev_get_stats(rig->far->dev, &stats);
	KUNIT_EXPECT_EQ(test, stats.rx_errors, 4);
	KUNIT_EXPECT_EQ(test, stats.rx_frame_errors, 4);
	KUNIT_EXPECT_EQ(test, stats.rx_packets, 0);
}

static void framing_pads_what_a_lower_link_would_misread(struct kunit *test)
{
	static const struct {
		const char *hex;
		unsigned int len, padding;
		bool ethernet;
	} cases[] = {
		{ "45000014", 20, 1 }, { "45000015", 20, 0 }, { "600000000002", 42, 1 },
		{ "40000000 00000000 0006", 20, 1 }, { "40000000 00000000 0006", 19, 0 },
		{ "12", 1, 2 }, { "12", 1, 45, true }, { "4500002e", 46, 0, true },
	};
	struct scheme_bytes *bytes = &((struct rig *)test->priv)->packet;
	const struct hc_framing *framing = rohc_codec_ops.framing;
	enum hc_frame frame;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sk_buff *skb = dev_alloc_skb(64);

		KUNIT_ASSERT_NOT_NULL(test, skb);
		memset(bytes->data, 0, 64);
		scheme_hex(bytes, cases[i].hex);
		skb_put_data(skb, bytes->data, cases[i].len);
		if (cases[i].ethernet)
			rohc_frame_pad(skb, framing, ETH_ZLEN - ETH_HLEN);
		else
			rohc_ip_pad(skb, framing, HC_FRAME_ROHC_SMALL);
		KUNIT_EXPECT_EQ(test, skb->len, cases[i].len + cases[i].padding);
		KUNIT_EXPECT_TRUE(test, cases[i].ethernet || !rohc_skb_is_ip(skb, 0));
		KUNIT_EXPECT_TRUE(test, rohc_frame_unwrap(skb, framing, &frame));
		KUNIT_EXPECT_EQ(test, skb->len, cases[i].len);
		consume_skb(skb);
	}
}

static struct kunit_case rohc_netdev_cases[] = {
	KUNIT_CASE(paged_packets_with_unfinished_checksums_cross),
	KUNIT_CASE(gso_packets_cross_as_segments),
	KUNIT_CASE(clones_keep_their_bytes_both_ways),
	KUNIT_CASE(paged_frames_without_headroom_are_restored),
	KUNIT_CASE(the_payload_stays_where_it_is),
	KUNIT_CASE(bad_frames_are_dropped_and_counted),
	KUNIT_CASE(framing_pads_what_a_lower_link_would_misread),
	{}
};

static struct kunit_suite rohc_netdev_suite = {
	.name = "rohc-netdev",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = rohc_netdev_cases,
};

kunit_test_suite(rohc_netdev_suite);
