// SPDX-License-Identifier: GPL-2.0
/* Takes the link headers off a captured packet. The formats are tcpdump.org's. */
#include "headers.h"
#include "linktype.h"

#define DEPTH_MAX		16

#define ETHER_MAX_PAYLOAD	1500
#define ETHERTYPE_VLAN		0x8100
#define ETHERTYPE_MPLS		0x8847
#define ETHERTYPE_MPLS_GROUP	0x8848
#define ETHERTYPE_PPPOE		0x8864
#define ETHERTYPE_JUMBO_LLC	0x8870
#define ETHERTYPE_QINQ		0x88a8
#define ETHERTYPE_PBB		0x88e7
#define ETHERTYPE_VNTAG		0x8926
#define ETHERTYPE_OLD_QINQ	0x9100
#define ETHERTYPE_OLD_QINQ_2	0x9200
#define MPLS_BOTTOM		0x100
#define PPPOE_HEADER_LEN	6

#define LLC_IP			0x060603
#define LLC_SNAP		0xaaaa03
#define OUI_BRIDGE_TUNNEL	0x0000f8
#define OUI_IEEE_802_1		0x0080c2
#define PID_ETHERNET_FCS	1
#define PID_ETHERNET		7

#define PPP_MULTILINK		0x003d
#define PPP_MPLS		0x0281
#define PPP_MPLS_GROUP		0x0283
#define MULTILINK_FIRST		0x80
#define MULTILINK_LAST		0x40
#define CISCO_UNICAST		0x0f
#define CISCO_MULTICAST		0x8f

#define NLPID_SNAP		0x80
#define NLPID_IPV6		0x8e
#define NLPID_IPV4		0xcc
#define CONTROL_UI		0x03

#define AX25_ADDR_LEN		7
#define AX25_POLL		0x10
#define AX25_PID_VJ_COMPRESSED	0x06
#define AX25_PID_VJ_UNCOMPRESSED 0x07
#define AX25_PID_SEGMENT	0x08
#define AX25_PID_IP		0xcc
#define AX25_FIRST_SEGMENT	0x80

/* From Linux's if_packet.h and if_arp.h, as cooked captures have them. */
#define COOKED_OTHERHOST	3
#define COOKED_OUTGOING		4
#define COOKED_AX25		0x0002
#define COOKED_LLC		0x0004
#define HARDWARE_LOOPBACK	772
#define HARDWARE_RADIOTAP	803
#define HARDWARE_NETLINK	824

#define NFLOG_PAYLOAD		9

static int strip_ethertype(struct stripper *s, u16 type);

static int strip_nothing(struct stripper *s)
{
	return HC_FRAME_IP;
}

static int strip_type(struct stripper *s)
{
	return strip_ethertype(s, hc_get16(&s->r));
}

/* The switch chip of a router may put a tag behind the addresses. */
static int strip_tagged_ethernet(struct stripper *s, unsigned int tag_len)
{
	get_mac(&s->r, &s->record->to);
	get_mac(&s->r, &s->record->from);
	hc_take(&s->r, tag_len);
	return strip_type(s);
}

static int strip_ethernet(struct stripper *s)
{
	return strip_tagged_ethernet(s, 0);
}

static int strip_dsa(struct stripper *s)
{
	return strip_tagged_ethernet(s, s->record->link == DLT_DSA_TAG_EDSA ? 8 : 4);
}

static int strip_snap(struct stripper *s)
{
	u32 oui = hc_get24(&s->r);
	u16 pid = hc_get16(&s->r);

	if (!oui || oui == OUI_BRIDGE_TUNNEL)
		return strip_ethertype(s, pid);
	if (oui != OUI_IEEE_802_1 || (pid != PID_ETHERNET && pid != PID_ETHERNET_FCS))
		return -SKIP_FOREIGN;
	/* Bridged Ethernet follows two octets of padding (RFC 2684, section 5.2). */
	hc_take(&s->r, 2);
	return strip_link(s, DLT_EN10MB);
}

int strip_llc(struct stripper *s)
{
	u32 header = hc_get24(&s->r);

	if (header == LLC_SNAP)
		return strip_snap(s);
	return header == LLC_IP ? HC_FRAME_IP : -SKIP_FOREIGN;
}

/* MPLS does not say what it carries, so go by the first nibble as routers do. */
static int strip_mpls(struct stripper *s)
{
	struct hc_reader bare;
	int frame;

	while (!(hc_get32(&s->r) & MPLS_BOTTOM))
		if (s->r.failed)
			return -SKIP_FOREIGN;
	if (hc_peek8(&s->r) >> 4 == 4 || hc_peek8(&s->r) >> 4 == 6)
		return HC_FRAME_IP;

	/* An Ethernet pseudowire may have a control word, which starts with 0 (RFC 4448). */
	bare = s->r;
	if (!(hc_peek8(&s->r) >> 4) && hc_take(&s->r, 4)) {
		frame = strip_link(s, DLT_EN10MB);
		if (frame >= 0)
			return frame;
	}
	s->r = bare;
	return strip_link(s, DLT_EN10MB);
}

static int strip_ppp_protocol(struct stripper *s)
{
	u16 protocol = hc_get8(&s->r);
	u8 flags;

	switch (protocol & 1 ? protocol : protocol << 8 | hc_get8(&s->r)) {
	case PPP_IPV4:
	case PPP_IPV6:
		return HC_FRAME_IP;
	case PPP_ROHC_SMALL:
		return HC_FRAME_ROHC_SMALL;
	case PPP_ROHC_LARGE:
		return HC_FRAME_ROHC_LARGE;
	case PPP_VJ_COMPRESSED:
		return HC_FRAME_VJ_COMPRESSED;
	case PPP_VJ_UNCOMPRESSED:
		return HC_FRAME_VJ_UNCOMPRESSED;
	case PPP_MPLS:
	case PPP_MPLS_GROUP:
		return strip_mpls(s);
	case PPP_MULTILINK:
		flags = hc_get32(&s->r) >> 24;
		if (!(flags & MULTILINK_LAST))
			mark_first_part(s);
		return flags & MULTILINK_FIRST ? strip_link(s, DLT_PPP) : -SKIP_FOREIGN;
	default:
		return -SKIP_FOREIGN;
	}
}

static int strip_ethertype(struct stripper *s, u16 type)
{
	if (++s->depth > DEPTH_MAX)
		return -SKIP_FOREIGN;
	switch (type) {
	case ETHERTYPE_IPV4:
	case ETHERTYPE_IPV6:
		return HC_FRAME_IP;
	case ETHERTYPE_ROHC:
		return HC_FRAME_ROHC;
	case ETHERTYPE_LOWPAN:
		return HC_FRAME_LOWPAN;
	case ETHERTYPE_VLAN:
	case ETHERTYPE_QINQ:
	case ETHERTYPE_OLD_QINQ:
	case ETHERTYPE_OLD_QINQ_2:
		hc_take(&s->r, 2);
		return strip_type(s);
	case ETHERTYPE_VNTAG:
		hc_take(&s->r, 4);
		return strip_type(s);
	case ETHERTYPE_PBB:
		hc_take(&s->r, 4);
		return strip_ethernet(s);
	case ETHERTYPE_MPLS:
	case ETHERTYPE_MPLS_GROUP:
		return strip_mpls(s);
	case ETHERTYPE_PPPOE:
		return strip_link(s, DLT_PPP_ETHER);
	case ETHERTYPE_JUMBO_LLC:
	case 1 ... ETHER_MAX_PAYLOAD:
		return strip_llc(s);
	default:
		return -SKIP_FOREIGN;
	}
}

/* PPP with or without address and control, or Cisco HDLC, which shares its link types. */
static int strip_hdlc(struct stripper *s)
{
	u8 address = hc_peek8(&s->r);

	if (address == CISCO_UNICAST || address == CISCO_MULTICAST)
		return strip_link(s, DLT_C_HDLC);
	if (address == 0xff)
		hc_take(&s->r, 2);
	return strip_ppp_protocol(s);
}

static void get_direction(struct stripper *s)
{
	s->record->direction = hc_get8(&s->r) ? DIRECTION_SENT : DIRECTION_RECEIVED;
}

static int strip_directed_hdlc(struct stripper *s)
{
	get_direction(s);
	return strip_hdlc(s);
}

static int strip_pppd(struct stripper *s)
{
	get_direction(s);
	hc_take(&s->r, 1);
	return strip_ppp_protocol(s);
}

/* BSD puts 15 octets on compression between the direction and IP; others put none. */
static int strip_slip(struct stripper *s)
{
	get_direction(s);
	if (ip_stated_len(s->r.pos, hc_left(&s->r)) != hc_left(&s->r) + s->record->missing)
		hc_take(&s->r, 15);
	return HC_FRAME_IP;
}

/* RFC 2427, or Cisco's form with an Ethernet type behind the address. */
static int strip_frame_relay(struct stripper *s)
{
	u8 nlpid;

	while (!(hc_get8(&s->r) & 1) && !s->r.failed)
		;
	if (hc_peek8(&s->r) != CONTROL_UI)
		return strip_type(s);
	hc_take(&s->r, 1);
	nlpid = hc_get8(&s->r) ?: hc_get8(&s->r);
	if (nlpid == NLPID_SNAP)
		return strip_snap(s);
	return nlpid == NLPID_IPV4 || nlpid == NLPID_IPV6 ? HC_FRAME_IP : -SKIP_FOREIGN;
}

/* Returns whether this is the last address of the frame. */
static bool get_call_sign(struct hc_reader *r, struct station *station)
{
	u8 *ssid = &station->addr[AX25_ADDR_LEN - 1];
	bool last;

	hc_get(r, station->addr, AX25_ADDR_LEN);
	last = *ssid & 1 || r->failed;
	*ssid &= 0x1e;
	return last;
}

static int strip_ax25(struct stripper *s)
{
	struct station digipeater;
	u8 control, pid;
	bool last;

	get_call_sign(&s->r, &s->record->to);
	last = get_call_sign(&s->r, &s->record->from);
	while (!last)
		last = get_call_sign(&s->r, &digipeater);

	control = hc_get8(&s->r);
	if (control & 1 && (control & ~AX25_POLL) != CONTROL_UI)
		return -SKIP_FOREIGN;
	/*
	 * An I frame has a second control octet if its connection counts modulo 128.
	 * The frame does not say so, but IP never starts with its own PID.
	 */
	if (!(control & 1) && hc_left(&s->r) > 2 && s->r.pos[1] == AX25_PID_IP &&
	    s->r.pos[2] != AX25_PID_IP)
		hc_take(&s->r, 1);
	pid = hc_get8(&s->r);
	if (pid == AX25_PID_SEGMENT && hc_get8(&s->r) & AX25_FIRST_SEGMENT) {
		mark_first_part(s);
		pid = hc_get8(&s->r);
	}
	if (pid == AX25_PID_VJ_COMPRESSED)
		return HC_FRAME_VJ_COMPRESSED;
	if (pid == AX25_PID_VJ_UNCOMPRESSED)
		return HC_FRAME_VJ_UNCOMPRESSED;
	return pid == AX25_PID_IP ? HC_FRAME_IP : -SKIP_FOREIGN;
}

/* The high nibble is the TNC's port, and the low one is 0 for data. */
static int strip_kiss(struct stripper *s)
{
	return hc_get8(&s->r) & 0x0f ? -SKIP_FOREIGN : strip_ax25(s);
}

static int strip_cooked(struct stripper *s, u16 packet_type, u16 hardware, u16 protocol)
{
	/* These two are received whichever way they go. */
	if (packet_type == COOKED_OTHERHOST || hardware == HARDWARE_LOOPBACK)
		s->record->direction = DIRECTION_UNKNOWN;
	else if (packet_type == COOKED_OUTGOING)
		s->record->direction = DIRECTION_SENT;
	else
		s->record->direction = DIRECTION_RECEIVED;

	if (hardware == HARDWARE_RADIOTAP)
		return strip_radiotap(s);
	if (hardware == HARDWARE_NETLINK)
		return -SKIP_FOREIGN;
	if (protocol == COOKED_AX25)
		return strip_kiss(s);
	if (protocol <= ETHER_MAX_PAYLOAD && protocol != COOKED_LLC)
		return -SKIP_FOREIGN;
	return strip_ethertype(s, protocol);
}

static int strip_sll(struct stripper *s)
{
	u16 packet_type = hc_get16(&s->r), hardware = hc_get16(&s->r);

	hc_take(&s->r, 10);
	return strip_cooked(s, packet_type, hardware, hc_get16(&s->r));
}

static int strip_sll2(struct stripper *s)
{
	u16 protocol = hc_get32(&s->r) >> 16, hardware;
	u8 packet_type;

	s->record->interface = hc_get32(&s->r);
	hardware = hc_get16(&s->r);
	packet_type = hc_get8(&s->r);
	hc_take(&s->r, 9);
	return strip_cooked(s, packet_type, hardware, protocol);
}

static int strip_ppi(struct stripper *s)
{
	u16 len = get_le16(&s->r);
	u32 link = get_le32(&s->r);

	hc_take(&s->r, len - 8);
	return strip_link(s, link);
}

static int strip_pktap(struct stripper *s)
{
	u32 len = get_le32(&s->r), link;

	hc_take(&s->r, 4);
	link = get_le32(&s->r);
	hc_take(&s->r, len - 12);
	return strip_link(s, link);
}

static int strip_pflog(struct stripper *s)
{
	hc_take(&s->r, ALIGN(hc_peek8(&s->r) + 0, 4));
	return HC_FRAME_IP;
}

/* The attributes are in the writer's byte order, which their small types betray. */
static int strip_nflog(struct stripper *s)
{
	while (hc_left(&s->r)) {
		u16 len = hc_get16(&s->r), type = hc_get16(&s->r);

		if (type > U8_MAX) {
			len = swab16(len);
			type = swab16(type);
		}
		if (type == NFLOG_PAYLOAD)
			return HC_FRAME_IP;
		hc_take(&s->r, ALIGN(len - 4, 4));
	}
	return -SKIP_FOREIGN;
}

static const struct link_type {
	int dlt;
	unsigned int ignored;	/* octets in front, of which nothing is needed */
	int (*strip)(struct stripper *s);
} link_types[] = {
	{ DLT_EN10MB,		0, strip_ethernet },
	{ DLT_DSA_TAG_BRCM,	0, strip_dsa },
	{ DLT_DSA_TAG_BRCM_PREPEND, 4, strip_ethernet },
	{ DLT_DSA_TAG_DSA,	0, strip_dsa },
	{ DLT_DSA_TAG_EDSA,	0, strip_dsa },
	{ DLT_RAW,		0, strip_nothing },
	{ DLT_IPV4,		0, strip_nothing },
	{ DLT_IPV6,		0, strip_nothing },
	{ DLT_LINUX_SLL,	0, strip_sll },
	{ DLT_LINUX_SLL2,	0, strip_sll2 },
	{ DLT_NULL,		4, strip_nothing },
	{ DLT_LOOP,		4, strip_nothing },
	{ DLT_PPP,		0, strip_hdlc },
	{ DLT_PPP_SERIAL,	0, strip_hdlc },
	{ DLT_PPP_PPPD,		0, strip_pppd },
	{ DLT_PPP_WITH_DIR,	0, strip_directed_hdlc },
	{ DLT_PPP_ETHER,	PPPOE_HEADER_LEN, strip_ppp_protocol },
	{ DLT_C_HDLC,		2, strip_type },
	{ DLT_C_HDLC_WITH_DIR,	0, strip_directed_hdlc },
	{ DLT_HDLC,		0, strip_hdlc },
	{ DLT_SLIP,		0, strip_slip },
	{ DLT_SLIP_BSDOS,	24, strip_nothing },
	{ DLT_AX25,		0, strip_ax25 },
	{ DLT_AX25_KISS,	0, strip_kiss },
	{ DLT_IEEE802_11,	0, strip_wifi },
	{ DLT_IEEE802_11_RADIO,	0, strip_radiotap },
	{ DLT_PRISM_HEADER,	0, strip_prism },
	{ DLT_IEEE802_11_RADIO_AVS, 0, strip_prism },
	{ DLT_PPI,		2, strip_ppi },
	{ DLT_FRELAY,		0, strip_frame_relay },
	{ DLT_FDDI,		13, strip_llc },
	{ DLT_ATM_RFC1483,	0, strip_llc },
	{ DLT_ATM_CLIP,		0, strip_llc },
	{ DLT_SUNATM,		4, strip_llc },
	{ DLT_IPOIB,		40 + 4, strip_nothing },
	{ DLT_NFLOG,		4, strip_nflog },
	{ DLT_PFLOG,		0, strip_pflog },
	{ DLT_ENC,		12, strip_nothing },
	{ DLT_IPNET,		24, strip_nothing },
	{ DLT_PKTAP,		0, strip_pktap },
};

static const struct link_type *find_link_type(int link)
{
	for (size_t i = 0; i < ARRAY_SIZE(link_types); i++)
		if (link_types[i].dlt == link)
			return &link_types[i];
	return NULL;
}

bool link_is_known(int link)
{
	return find_link_type(link);
}

/* Whether bytes behind the length that IP states are the link's, and not the packet's. */
bool link_has_trailer(int link)
{
	return link != DLT_RAW && link != DLT_IPV4 && link != DLT_IPV6 &&
	       link != DLT_PPP_WITH_DIR;
}

int strip_link(struct stripper *s, int link)
{
	const struct link_type *type = find_link_type(link);

	if (!type)
		return -SKIP_LINK_TYPE;
	if (++s->depth > DEPTH_MAX)
		return -SKIP_FOREIGN;
	hc_take(&s->r, type->ignored);
	return type->strip(s);
}

/*
 * Takes the link headers off @record. While @wifi has subframes left, call this
 * again with the same packet for each of them.
 */
int link_strip(struct record *record, struct wifi *wifi)
{
	struct stripper s = { hc_reader(record->data, record->len), record, wifi };
	int frame = strip_link(&s, record->link);

	record->data = s.r.pos;
	record->len = hc_left(&s.r);
	return s.r.failed && record->missing ? -SKIP_CUT : frame;
}
