// SPDX-License-Identifier: GPL-2.0
/*
 * Adds the ROHC option to pppd's IPCP and IPV6CP. Each callback takes the option
 * out of a packet, or appends it, and leaves the rest to the one it replaces.
 */
#include <hc/ppp_option.h>

#include "daemon.h"
#include "negotiate.h"

struct ncp {
	fsm *fsm;
	fsm_callbacks *stock;
	fsm_callbacks callbacks;
	bool asking;		/* our request has the option */
	bool asked;		/* so had the peer's, and we acknowledged it */
	struct hc_channel rx;
	struct hc_channel tx;
};

static struct ncp ipcp = { &ipcp_fsm[0] }, ipv6cp = { &ipv6cp_fsm[0] };
static struct direction link_tx, link_rx;
static struct hc_channel our_offer;
static agreed_fn *on_agreed;

static struct ncp *ncp_of(const fsm *f)
{
	return f == ipcp.fsm ? &ipcp : &ipv6cp;
}

static const char *ncp_name(const struct ncp *ncp)
{
	return ncp->stock->proto_name;
}

/* A list of options, parted into the first that matches and all the others. */
struct parted {
	struct hc_reader option;
	u8 rest[PPP_MRU + PPP_HDRLEN];
	int rest_len;
};

static bool is_compression(struct hc_reader option)
{
	return hc_peek8(&option) == PPP_OPTION_COMPRESSION;
}

static bool part(struct parted *out, const u8 *options, int len,
		 bool (*matches)(struct hc_reader option))
{
	struct hc_writer w = hc_writer(out->rest, sizeof(out->rest));
	struct hc_reader list = hc_reader(options, len), option;

	while (ppp_option_next(&list, &option)) {
		if (matches(option)) {
			hc_put(&w, options, option.pos - options);
			hc_put(&w, list.pos, hc_left(&list));
			out->option = option;
			out->rest_len = w.pos - out->rest;
			return !w.failed;
		}
	}
	return false;
}

static unsigned int write_option(u8 *to, const struct hc_channel *channel)
{
	struct hc_writer w = hc_writer(to, PPP_OPTION_ROHC_MAX);

	ppp_option_put(&w, channel);
	return w.pos - to;
}

static bool echoes_request(const struct ncp *ncp, struct hc_reader option)
{
	u8 sent[PPP_OPTION_ROHC_MAX];

	return write_option(sent, &ncp->rx) == hc_left(&option) &&
	       !memcmp(sent, option.pos, hc_left(&option));
}

/* Few peers understand two compression options, so VJ waits for its turn. */
static void set_asking(struct ncp *ncp, bool asking)
{
	ncp->asking = asking;
	if (ncp == &ipcp)
		ipcp_gotoptions[0].neg_vj = !asking && ipcp_wantoptions[0].neg_vj;
}

static void give_up(struct ncp *ncp, const char *why)
{
	warn("%s: no ROHC from the peer: %s", ncp_name(ncp), why);
	set_asking(ncp, false);
}

static void ncp_resetci(fsm *f)
{
	struct ncp *ncp = ncp_of(f);

	ncp->stock->resetci(f);
	ncp->rx = our_offer;
	set_asking(ncp, true);
}

static int ncp_cilen(fsm *f)
{
	struct ncp *ncp = ncp_of(f);
	u8 option[PPP_OPTION_ROHC_MAX];

	return ncp->stock->cilen(f) + (ncp->asking ? write_option(option, &ncp->rx) : 0);
}

static void ncp_addci(fsm *f, u8 *options, int *len)
{
	struct ncp *ncp = ncp_of(f);
	u8 option[PPP_OPTION_ROHC_MAX];
	int ours = ncp->asking ? write_option(option, &ncp->rx) : 0;

	/* The smallest MRU that pppd accepts has room for everything. */
	*len -= ours;
	ncp->stock->addci(f, options, len);
	memcpy(options + *len, option, ours);
	*len += ours;
}

static int ncp_ackci(fsm *f, u8 *options, int len)
{
	struct ncp *ncp = ncp_of(f);
	struct parted p;

	if (!ncp->asking)
		return ncp->stock->ackci(f, options, len);
	return part(&p, options, len, ppp_option_is_rohc) &&
	       echoes_request(ncp, p.option) &&
	       ncp->stock->ackci(f, p.rest, p.rest_len);
}

/* We can promise less than we offered, but never more. Returns whether we do. */
static bool narrow(struct hc_channel *offer, const struct hc_channel *hint)
{
	bool less = offer->profiles & ~hint->profiles || hint->max_cid < offer->max_cid ||
		    hint->mrru < offer->mrru || hint->max_header < offer->max_header;

	offer->profiles &= hint->profiles;
	offer->max_cid = min(offer->max_cid, hint->max_cid);
	offer->mrru = min(offer->mrru, hint->mrru);
	offer->max_header = min(offer->max_header, hint->max_header);
	return less;
}

static int ncp_nakci(fsm *f, u8 *options, int len, int last_straw)
{
	struct ncp *ncp = ncp_of(f);
	struct hc_channel hint;
	struct parted p;

	if (!part(&p, options, len, ncp->asking ? is_compression : ppp_option_is_rohc))
		return ncp->stock->nakci(f, options, len, last_straw);
	if (!ncp->stock->nakci(f, p.rest, p.rest_len, last_straw))
		return 0;
	if (!ncp->asking || f->state == OPENED)
		return 1;

	if (ppp_option_get(p.option, ncp->rx.profiles, &hint) == PPP_OPTION_REJECT)
		give_up(ncp, "it wants another kind of compression");
	else if (last_straw || !narrow(&ncp->rx, &hint))
		give_up(ncp, "it wants more than we offer");
	return 1;
}

static int ncp_rejci(fsm *f, u8 *options, int len)
{
	struct ncp *ncp = ncp_of(f);
	struct parted p;

	if (!ncp->asking || !part(&p, options, len, ppp_option_is_rohc))
		return ncp->stock->rejci(f, options, len);
	if (!echoes_request(ncp, p.option) || !ncp->stock->rejci(f, p.rest, p.rest_len))
		return 0;
	if (f->state != OPENED)
		give_up(ncp, "it rejected the option");
	return 1;
}

static int judge(struct ncp *ncp, struct hc_reader option, bool no_more_naks)
{
	switch (ppp_option_get(option, our_offer.profiles, &ncp->tx)) {
	case PPP_OPTION_ACK:
		return CONFACK;
	case PPP_OPTION_NAK:
		return no_more_naks ? CONFREJ : CONFNAK;
	default:
		return CONFREJ;
	}
}

/* The reply overwrites the request, in a buffer that holds PPP_MRU octets. */
static int ncp_reqci(fsm *f, u8 *options, int *len, int no_more_naks)
{
	struct hc_writer reply = hc_writer(options, PPP_MRU - HEADERLEN);
	struct ncp *ncp = ncp_of(f);
	u8 ours[U8_MAX];
	int code, stock_code, n;
	struct parted p;

	ncp->asked = false;
	if (!part(&p, options, *len, ppp_option_is_rohc))
		return ncp->stock->reqci(f, options, len, no_more_naks);

	code = judge(ncp, p.option, no_more_naks);
	stock_code = ncp->stock->reqci(f, p.rest, &p.rest_len, no_more_naks);
	if (code == CONFACK && stock_code == CONFACK) {
		ncp->asked = true;
		return CONFACK;
	}

	n = hc_left(&p.option);
	memcpy(ours, p.option.pos, n);
	if (code == CONFNAK)
		n = write_option(ours, &ncp->tx);
	else if (code == CONFREJ)
		warn("%s: rejecting the peer's ROHC option: %.*B", ncp_name(ncp), n, ours);

	/*
	 * The graver answer wins. In a tie ours waits for the next request, as
	 * pppd's answer does not say where in the peer's order it would belong.
	 */
	if (stock_code >= code)
		hc_put(&reply, p.rest, p.rest_len);
	else
		hc_put(&reply, ours, n);
	*len = reply.pos - options;
	return max(code, stock_code);
}

/* RFC 3241, section 3. Of two versions of a profile, the earlier one stays. */
static void unite(struct direction *link, const struct ncp *ncp, const struct hc_channel *add)
{
	struct hc_channel *sum = &link->channel;

	sum->profiles |= add->profiles & ~hc_profile_rivals(sum->profiles);
	sum->max_cid = max(sum->max_cid, add->max_cid);
	sum->mrru = max(sum->mrru, add->mrru);
	sum->max_header = max(sum->max_header, add->max_header);
	link->ipv4 |= ncp == &ipcp;
	link->ipv6 |= ncp == &ipv6cp;
}

static void report(const struct ncp *ncp, const char *way, const struct hc_channel *channel)
{
	char names[256] = "";
	int i, n = 0;

	for (i = 0; i < HC_PROFILE_COUNT; i++)
		if (channel->profiles & BIT(i))
			n += snprintf(names + n, sizeof(names) - n, ",%s", hc_profiles[i].name);
	notice("%s: ROHC %s the peer: max-cid %d mrru %d max-header %d profiles %s",
	       ncp_name(ncp), way, channel->max_cid, channel->mrru, channel->max_header,
	       names + 1);
}

static void ncp_up(fsm *f)
{
	struct ncp *ncp = ncp_of(f);

	if (ncp->asking) {
		report(ncp, "from", &ncp->rx);
		unite(&link_rx, ncp, &ncp->rx);
	}
	if (ncp->asked) {
		ncp->tx.profiles &= our_offer.profiles;
		report(ncp, "to", &ncp->tx);
		unite(&link_tx, ncp, &ncp->tx);
		/* If the peer takes both, ppp_generic's VJ would get at TCP first. */
		if (ncp == &ipcp && ncp->tx.profiles & BIT(HC_PROFILE_TCP))
			ipcp_hisoptions[0].neg_vj = false;
	} else {
		warn("%s: no ROHC to the peer: it did not ask for it", ncp_name(ncp));
	}

	/* What was agreed outlives the NCP, but not a peer that takes it back. */
	*(ncp == &ipcp ? &link_tx.ipv4 : &link_tx.ipv6) = ncp->asked;
	on_agreed(&link_tx, &link_rx);
	ncp->stock->up(f);
}

static void wrap(struct ncp *ncp)
{
	ncp->stock = ncp->fsm->callbacks;
	ncp->callbacks = *ncp->stock;
	ncp->callbacks.resetci = ncp_resetci;
	ncp->callbacks.cilen = ncp_cilen;
	ncp->callbacks.addci = ncp_addci;
	ncp->callbacks.ackci = ncp_ackci;
	ncp->callbacks.nakci = ncp_nakci;
	ncp->callbacks.rejci = ncp_rejci;
	ncp->callbacks.reqci = ncp_reqci;
	ncp->callbacks.up = ncp_up;
	ncp->fsm->callbacks = &ncp->callbacks;
}

/* @agreed hears of the whole channel each time that an NCP opens. */
void negotiate_init(const struct hc_channel *offer, agreed_fn *agreed)
{
	our_offer = *offer;
	on_agreed = agreed;
	wrap(&ipcp);
	wrap(&ipv6cp);
}

/* The channel ends with LCP. */
void negotiate_forget(void)
{
	link_tx = (struct direction){};
	link_rx = (struct direction){};
	on_agreed(&link_tx, &link_rx);
}
