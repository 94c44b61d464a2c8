// SPDX-License-Identifier: GPL-2.0
/*
 * Writes and parses announcements. One body serves all schemes. It goes in an
 * envelope that a peer of the sender's scheme discards if it knows no announcements.
 */
#include <hc/announce.h>
#include <hc/bytes.h>

#define ANNOUNCE_VERSION	1
#define ANNOUNCE_QUESTION	BIT(0)
#define ANNOUNCE_ANSWER		BIT(1)
#define ANNOUNCE_LEAVING	BIT(2)
#define ANNOUNCE_LARGE_CIDS	BIT(3)
#define ANNOUNCE_BARE_IP	BIT(4)
#define ANNOUNCE_FIELDS_LEN	15
#define ANNOUNCE_CRC_LEN	4

/*
 * ROHC's envelope is a feedback element with a Size octet (RFC 5795, section
 * 5.2.4.1). With small CIDs, its first two octets are CID 15 and the reserved Acktype.
 * With large CIDs, the first is no valid CID.
 */
#define FEEDBACK_TYPE		0xf0
#define FEEDBACK_START		0xefc5
#define FEEDBACK_START_LEN	2

/*
 * VJ and 6LoWPAN pass IPv4 on as it is. Their envelope is an empty packet that a host
 * discards in silence, and the body follows where link padding would.
 */
static const u8 ip_envelope[] = {
	0x45, 0, 0, 20, 0, 0, 0, 0,
	/* TTL 1, a protocol for experiments, and the checksum */
	1, 253, 0xd7, 0xef,
	/* from no address to a link-local group for experiments */
	0, 0, 0, 0, 224, 0, 0, 254,
};

/* The body has a bit for each profile, in the order of enum hc_profile. */
static_assert(HC_PROFILE_COUNT <= 16);

/* What an end with these settings can receive. */
struct hc_offer hc_offer_of(const struct hc_config *cfg)
{
	struct hc_offer offer = { .scheme = cfg->scheme };

	if (cfg->scheme == ROHC_SCHEME_VJ)
		offer.max_cid = cfg->slots - 1;
	if (cfg->scheme == ROHC_SCHEME_ROHC) {
		offer.profiles = cfg->rx.profiles;
		offer.max_cid = hc_config_max_cid(cfg, &cfg->rx);
		offer.mrru = cfg->rx.mrru;
		offer.large_cids = cfg->rx.max_cid > HC_MAX_SMALL_CID;
		offer.bare_ip = cfg->compat == ROHC_COMPAT_AUTO ||
				cfg->compat == ROHC_COMPAT_LIBROHC;
	}
	return offer;
}

static u32 announcement_crc(const u8 *fields, unsigned int len)
{
	return ~crc32_le(~0U, fields, len);
}

/**
 * hc_announcement_write() - make a frame of an announcement
 * @buf: room for %HC_ANNOUNCEMENT_MAX octets
 * @a: the contents, of which &hc_announcement.version is not used
 * @frame: is set to the type of the frame
 *
 * Return: the length of the frame.
 */
unsigned int hc_announcement_write(u8 *buf, const struct hc_announcement *a,
				   enum hc_frame *frame)
{
	struct hc_writer w = hc_writer(buf, HC_ANNOUNCEMENT_MAX);
	const struct hc_offer *offer = &a->offer;
	const u8 *fields;

	if (offer->scheme == ROHC_SCHEME_ROHC) {
		*frame = offer->large_cids ? HC_FRAME_ROHC_LARGE : HC_FRAME_ROHC_SMALL;
		hc_put8(&w, FEEDBACK_TYPE);
		hc_put8(&w, FEEDBACK_START_LEN + ANNOUNCE_FIELDS_LEN + ANNOUNCE_CRC_LEN);
		hc_put16(&w, FEEDBACK_START);
	} else {
		*frame = HC_FRAME_IP;
		hc_put(&w, ip_envelope, sizeof(ip_envelope));
	}

	fields = w.pos;
	hc_put8(&w, ANNOUNCE_VERSION);
	hc_put8(&w, (a->question ? ANNOUNCE_QUESTION : 0) |
		    (a->answer ? ANNOUNCE_ANSWER : 0) |
		    (a->leaving ? ANNOUNCE_LEAVING : 0) |
		    (offer->bare_ip ? ANNOUNCE_BARE_IP : 0) |
		    (offer->large_cids ? ANNOUNCE_LARGE_CIDS : 0));
	hc_put32(&w, a->instance);
	hc_put16(&w, a->asker);
	hc_put8(&w, offer->scheme);
	hc_put16(&w, offer->max_cid);
	hc_put16(&w, offer->profiles);
	hc_put16(&w, offer->mrru);
	hc_put32(&w, announcement_crc(fields, ANNOUNCE_FIELDS_LEN));
	return w.pos - buf;
}

/* Steps over the envelope of any scheme. Returns false if the frame has none. */
static bool announcement_open(struct hc_reader *r, enum hc_frame frame)
{
	const u8 *ip;
	u8 first;

	if (hc_peek8(r) == ip_envelope[0] && frame != HC_FRAME_VJ_UNCOMPRESSED &&
	    frame != HC_FRAME_VJ_COMPRESSED) {
		ip = hc_take(r, sizeof(ip_envelope));
		return ip && !memcmp(ip, ip_envelope, sizeof(ip_envelope));
	}

	/* An end that runs VJ has taken the top bit of ROHC's envelope for the type. */
	first = hc_get8(r) | (frame == HC_FRAME_VJ_COMPRESSED ? 0x80 : 0);
	if (first != FEEDBACK_TYPE)
		return false;
	first = hc_get8(r);
	return first == hc_left(r) && hc_get16(r) == FEEDBACK_START;
}

/**
 * hc_announcement_read() - tell whether a frame is an announcement, and parse it
 * @data: the frame, without padding
 * @len: its length
 * @frame: its type, as the receiver's scheme has classified it
 * @a: is set to the contents, if the result is true
 *
 * A later version may add flags, profiles, schemes, and fields in front of the CRC.
 * Those are ignored, except that the scheme is kept as it is.
 *
 * Return: true for a whole and undamaged announcement of any scheme.
 */
bool hc_announcement_read(const u8 *data, unsigned int len, enum hc_frame frame,
			  struct hc_announcement *a)
{
	struct hc_reader r = hc_reader(data, len);
	u8 flags;

	if (len > HC_ANNOUNCEMENT_MAX || !announcement_open(&r, frame) ||
	    hc_left(&r) < ANNOUNCE_FIELDS_LEN + ANNOUNCE_CRC_LEN ||
	    announcement_crc(r.pos, hc_left(&r) - ANNOUNCE_CRC_LEN) !=
	    get_unaligned_be32(r.end - ANNOUNCE_CRC_LEN))
		return false;

	a->version = hc_get8(&r);
	flags = hc_get8(&r);
	a->question = flags & ANNOUNCE_QUESTION;
	a->answer = flags & ANNOUNCE_ANSWER;
	a->leaving = flags & ANNOUNCE_LEAVING;
	a->instance = hc_get32(&r);
	a->asker = hc_get16(&r);
	a->offer.announced = true;
	a->offer.large_cids = flags & ANNOUNCE_LARGE_CIDS;
	a->offer.bare_ip = flags & ANNOUNCE_BARE_IP;
	a->offer.scheme = hc_get8(&r);
	a->offer.max_cid = hc_get16(&r);
	a->offer.profiles = hc_get16(&r) & GENMASK(HC_PROFILE_COUNT - 1, 0);
	a->offer.mrru = hc_get16(&r);
	return a->version && a->offer.max_cid <= HC_MAX_CID;
}
