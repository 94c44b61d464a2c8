// SPDX-License-Identifier: GPL-2.0
/*
 * Tests list compression (RFC 3095, section 5.8) of CSRCs, extension headers, AH
 * and GRE.
 */
#include "fixture.h"

#define THREE_ONES	"cc000001 cc000001 cc000001"
#define ADDRS		"c0000201 c0000202"
#define DYNAMIC_V4	"00 40 1000 a0"
#define AH_ITEM		"33 02 0000 00000777 00000000 a1a2a300"
#define GRE_ITEM	"04 b0 c100 00000042 00000000"

static void set_csrcs(struct v1t *t, const char *hex)
{
	scheme_hex(&t->spare, hex);
	t->f.csrcs = t->spare.len;
	memcpy(t->f.csrc, t->spare.data, t->spare.len);
}

static struct v1t *start_rtp(struct kunit *test, int mode)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP, mode);
	v1t_run(t, 8);
	return t;
}

static void all_four_encodings_are_read(struct kunit *test)
{
	struct v1t *t = start_rtp(test, 0);

	/* The generic scheme sets up generation 7. */
	set_csrcs(t, "0a 0b 0c");
	v1t_accept(t, "c0 08 80 c9 44  23 07 89 a0 cc00000a cc00000b cc00000c", V1T_CRC7, 2);
	v1t_accept(t, "48", V1T_CRC3, 0);
	/*
	 * The insertion scheme has one XI in the first octet and one beside the
	 * padding.
	 */
	set_csrcs(t, "0a 0d 0b 0c 0a");
	v1t_accept(t, "c0 0a 80 c9 44  6b 08 07 24 00 cc00000d", V1T_CRC7, 2);
	/* The removal scheme keeps two items. */
	set_csrcs(t, "0d 0c");
	v1t_accept(t, "c0 0b 80 c9 44  a5 09 08 57", V1T_CRC7, 2);
	/*
	 * Removal and insertion refer to the older generation, with a long mask
	 * and 8-bit XIs.
	 */
	set_csrcs(t, "0e 0a 0c 0d");
	v1t_accept(t, "c0 0c 80 c9 44  f0 0a 07 afff 48 e4 03 cc00000e", V1T_CRC7, 2);
	v1t_accept(t, "68", V1T_CRC3, 0);
}

static void a_short_mask_leaves_later_items_alone(struct kunit *test)
{
	struct v1t *t = start_rtp(test, 0);

	set_csrcs(t, "01 01 01 01 01 01 01 02 02");
	v1t_accept(t, "c0 08 80 c9 44  29 00 88 88 88 89 90" THREE_ONES THREE_ONES
		   "cc000001 cc000002 cc000002", V1T_CRC7, 2);
	set_csrcs(t, "01 02 02");
	v1t_accept(t, "c0 09 80 c9 44  a9 01 00 7e", V1T_CRC7, 2);
}

static void a_list_without_a_generation_does_not_last(struct kunit *test)
{
	struct v1t *t = start_rtp(test, 0);

	set_csrcs(t, "0a");
	v1t_accept(t, "c0 08 80 c9 44  01 80 cc00000a", V1T_CRC7, 2);
	set_csrcs(t, "");
	v1t_accept(t, "48", V1T_CRC3, 0);
	/* The list's items stay in the translation table, though. */
	set_csrcs(t, "0a");
	v1t_accept(t, "c0 0a 80 c9 44  21 00 00", V1T_CRC7, 2);
}

static void in_r_mode_a_list_goes_by_its_sn(struct kunit *test)
{
	struct v1t *t = start_rtp(test, ROHC_MODE_RELIABLE);

	set_csrcs(t, "0a 0b");
	v1t_accept(t, "c0 08 80 c9 c4  02 89 cc00000a cc00000b", V1T_CRC7, 2);
	v1t_accept(t, "09", V1T_NO_CRC, 0);
	set_csrcs(t, "0b");
	v1t_accept(t, "c0 0a 80 c9 c4  82 08 5f", V1T_CRC7, 2);
}

static void bad_lists_are_refused(struct kunit *test)
{
	static const char *const headers[] = {
		"c0 09 80 c9 44  a1 01 05 7f",		/* no such generation */
		"c0 09 80 c9 44  a1 01 00 1f",		/* keeps more than there is */
		"c0 09 80 c9 44  60 01 00 01",		/* inserts beyond the end */
		"c0 09 80 ca 2c 80  21 00 80 06",	/* TCP is no extension header */
		"c0 09 80 ca 2c 80  21 00 80 04 00",	/* GRE in front of UDP */
	};
	struct v1t *t = start_rtp(test, 0);
	unsigned int i;

	set_csrcs(t, "0a");
	v1t_accept(t, "c0 08 80 c9 44  21 00 80 cc00000a", V1T_CRC7, 2);
	for (i = 0; i < ARRAY_SIZE(headers); i++) {
		v1t_frame(t, &t->l.wire, headers[i], V1T_CRC7, 2);
		KUNIT_EXPECT_EQ_MSG(test, scheme_receive(&t->l), ROHC_DROP_MALFORMED,
				    "%s", headers[i]);
	}
	v1t_accept(t, "48", V1T_CRC3, 0);
}

static void known_items_are_sent_as_indexes(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP, 0);
	set_csrcs(t, "0a");
	v1t_run(t, 8);
	set_csrcs(t, "0b 0a");
	v1t_expect(t, "d0 88 80 c9 44  22 02 90 cc00000b", V1T_CRC7, 2);
	v1t_run(t, 3);
	v1t_expect(t, "60", V1T_CRC3, 0);
	set_csrcs(t, "0b");
	v1t_expect(t, "d5 8d 80 c9 44  21 03 10", V1T_CRC7, 2);
}

static void an_extension_header_names_its_own_type(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_ESP, 0);
	t->f.ip[0].v6 = true;
	t->f.ip[0].exts = V1T_HOP;
	v1t_run(t, 8);
	t->f.ip[0].exts |= V1T_DST;
	v1t_expect(t, "c8 80 ca 08 80  22 02 09 3c001e04 00000000", V1T_CRC7, 1);
}

static void ah_and_gre_numbers_follow_the_sn(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_ESP, 0);
	t->f.ip_levels = 2;
	t->f.ip[0].exts = V1T_AH | V1T_GRE;
	v1t_expect(t, "fd 03 00  40 04" ADDRS "40 32" ADDRS "12340009" DYNAMIC_V4
		   "22 01 89" AH_ITEM GRE_ITEM DYNAMIC_V4 "00  00000100", V1T_CRC8, 2);
	v1t_run(t, 7);
	v1t_expect(t, "40 a1a2a308 c108", V1T_CRC3, 0);

	t->f.ip[0].ah_seq += 2;
	v1t_expect(t, "c9 80 c9 2c 50 0b 09 a1a2a309 c109", V1T_CRC7, 1);
	t->f.ip[0].gre_seq += 0x100;
	v1t_expect(t, "ca 80 c9 2c 50 8000000c 8000010a a1a2a30a c10a", V1T_CRC7, 1);
	v1t_run(t, 3);
	v1t_expect(t, "70 a1a2a30e c10e", V1T_CRC3, 0);
}

/* Without the UDP-Lite profiles, the far end may be librohc. */
static void librohc_gets_lists_in_the_dynamic_chain(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	t->l.cfg.tx.profiles &= BIT(HC_PROFILE_V1_RTP_UDPLITE) - 1;
	v1t_start(t, HC_PROFILE_V1_ESP, 0);
	t->f.ip[0].v6 = true;
	t->f.ip[0].exts = V1T_HOP;
	v1t_run(t, 8);
	t->f.ip[0].exts = 0;
	v1t_expect(t, "f8 03 00  00 40 20 02  00000108", V1T_CRC8, 2);

	t->f.ip[0].exts = V1T_AH;
	v1t_build(t);
	scheme_cross(&t->l);
	KUNIT_EXPECT_EQ(test, t->l.pkt.profile, HC_PROFILE_V1_IP);
	KUNIT_EXPECT_EQ(test, t->l.pkt.head_len, 40);
}

static struct kunit_case rohcv1_lists_cases[] = {
	KUNIT_CASE(all_four_encodings_are_read),
	KUNIT_CASE(a_short_mask_leaves_later_items_alone),
	KUNIT_CASE(a_list_without_a_generation_does_not_last),
	KUNIT_CASE(in_r_mode_a_list_goes_by_its_sn),
	KUNIT_CASE(bad_lists_are_refused),
	KUNIT_CASE(known_items_are_sent_as_indexes),
	KUNIT_CASE(an_extension_header_names_its_own_type),
	KUNIT_CASE(ah_and_gre_numbers_follow_the_sn),
	KUNIT_CASE(librohc_gets_lists_in_the_dynamic_chain),
	{}
};

static struct kunit_suite rohcv1_lists_suite = {
	.name = "rohcv1_lists",
	.exit = scheme_exit,
	.test_cases = rohcv1_lists_cases,
};

kunit_test_suite(rohcv1_lists_suite);
