// SPDX-License-Identifier: GPL-2.0
/* Reads and writes the ROHC option of RFC 3241, section 2. */
#include <hc/ppp_option.h>

#define PPP_OPTION_HEAD		2	/* type and length, also of a suboption */
#define PPP_OPTION_ROHC_FIXED	10
#define PPP_SUBOPTION_PROFILES	1

/*
 * Takes one option or suboption, with its head, off @list. At a wrong length
 * it returns false as at the end, but leaves the rest in @list.
 */
bool ppp_option_next(struct hc_reader *list, struct hc_reader *option)
{
	struct hc_reader head = *list;
	u8 len = hc_get16(&head);

	if (len < PPP_OPTION_HEAD || len > hc_left(list))
		return false;
	*option = hc_reader(hc_take(list, len), len);
	return true;
}

bool ppp_option_is_rohc(struct hc_reader option)
{
	return hc_get16(&option) >> 8 == PPP_OPTION_COMPRESSION &&
	       hc_get16(&option) == PPP_ROHC_SMALL;
}

static void ppp_put_profiles(struct hc_writer *w, u32 profiles)
{
	while (profiles) {
		unsigned int lowest = __ffs(profiles), i;

		for (i = lowest; i < HC_PROFILE_COUNT; i++)
			if (profiles & BIT(i) &&
			    hc_profiles[i].id < hc_profiles[lowest].id)
				lowest = i;
		hc_put16(w, hc_profiles[lowest].id);
		profiles &= ~BIT(lowest);
	}
}

void ppp_option_put(struct hc_writer *w, const struct hc_channel *channel)
{
	unsigned int len = PPP_OPTION_HEAD + 2 * hweight32(channel->profiles);

	hc_put8(w, PPP_OPTION_COMPRESSION);
	hc_put8(w, PPP_OPTION_ROHC_FIXED + len);
	hc_put16(w, PPP_ROHC_SMALL);
	hc_put16(w, channel->max_cid);
	hc_put16(w, channel->mrru);
	hc_put16(w, channel->max_header);
	hc_put8(w, PPP_SUBOPTION_PROFILES);
	hc_put8(w, len);
	ppp_put_profiles(w, channel->profiles);
}

/*
 * Adds the listed profiles that we know. Returns false if two identifiers have the
 * same low octet, which is all that a frame carries.
 */
static bool ppp_get_profiles(struct hc_reader *r, u32 *profiles)
{
	bool distinct = true;

	while (hc_left(r)) {
		u16 id = hc_get16(r);
		struct hc_reader later = *r;
		int profile = hc_profile_by_id(id);

		while (hc_left(&later)) {
			u16 differs = hc_get16(&later) ^ id;

			if (differs && !(differs & U8_MAX))
				distinct = false;
		}
		if (profile >= 0)
			*profiles |= BIT(profile);
	}
	return distinct;
}

/* Leaves one version of each profile (RFC 5795, 5.1.2): ours, else ROHCv2. */
static u32 ppp_settle_profiles(u32 profiles, u32 preferred)
{
	u32 v2 = GENMASK(HC_PROFILE_V2_UDPLITE, HC_PROFILE_V2_RTP);

	profiles &= ~hc_profile_rivals(profiles & preferred);
	return profiles & ~hc_profile_rivals(profiles & v2);
}

/**
 * ppp_option_get - read a ROHC option and judge it
 * @option: the option, from its type on
 * @preferred: a valid set of profiles, to choose by where it leaves a choice
 * @channel: its values, or after %PPP_OPTION_NAK the nearest acceptable ones
 *
 * Return: the answer that a Configure-Request with this option deserves.
 */
enum ppp_verdict ppp_option_get(struct hc_reader option, u32 preferred,
				struct hc_channel *channel)
{
	unsigned int lists = 0;
	bool acceptable = true;
	struct hc_reader sub;
	u16 max_cid;

	if (!ppp_option_is_rohc(option))
		return PPP_OPTION_REJECT;
	hc_get32(&option);
	max_cid = hc_get16(&option);
	channel->max_cid = min_t(u16, max_cid, HC_MAX_CID);
	channel->mrru = hc_get16(&option);
	channel->max_header = hc_get16(&option);
	channel->profiles = BIT(HC_PROFILE_UNCOMPRESSED);

	while (ppp_option_next(&option, &sub)) {
		if (hc_get16(&sub) >> 8 != PPP_SUBOPTION_PROFILES) {
			acceptable = false;
			continue;
		}
		lists++;
		acceptable &= ppp_get_profiles(&sub, &channel->profiles);
		if (sub.failed)
			return PPP_OPTION_REJECT;
	}
	if (option.failed || hc_left(&option))
		return PPP_OPTION_REJECT;

	channel->profiles = lists ? ppp_settle_profiles(channel->profiles, preferred) :
				    preferred;
	return acceptable && lists == 1 && max_cid <= HC_MAX_CID ?
	       PPP_OPTION_ACK : PPP_OPTION_NAK;
}
