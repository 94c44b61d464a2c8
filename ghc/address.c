// SPDX-License-Identifier: GPL-2.0
/*
 * The address modes of IPHC (RFC 6282, 3.1.1). They are described once, by how
 * each is expanded; the compressor takes the shortest that yields its address.
 */
#include "iphc.h"

#define GHC_MODE_M		BIT(3)
#define GHC_MODE_AC		BIT(2)
#define GHC_MODE_AM		GENMASK(1, 0)
#define GHC_MODE_UNSPECIFIED	GHC_MODE_AC
#define GHC_AM_ELIDED		3

/*
 * An address is @base, with @lead bytes in line from its second byte on, and its
 * last @tail bytes in line too.
 */
static const struct ghc_mode {
	u8 lead;
	u8 tail;
	u8 base[GHC_ADDR_LEN];
} ghc_modes[] = {
	/* stateless */
	{ 0, 16 },
	{ 0, 8, { 0xfe, 0x80 } },
	{ 0, 2, { 0xfe, 0x80, [11] = 0xff, 0xfe } },
	{ 0, 0, { 0xfe, 0x80 } },
	/* the unspecified source, then those under a context's prefix */
	{ 0, 0 },
	{ 0, 8 },
	{ 0, 2, { [11] = 0xff, 0xfe } },
	{ 0, 0 },
	/* multicast */
	{ 0, 16 },
	{ 1, 5, { 0xff } },
	{ 1, 3, { 0xff } },
	{ 0, 1, { 0xff, 0x02 } },
	/* multicast that embeds a context's prefix; the modes after it are reserved */
	{ 2, 4, { 0xff } },
};

static bool ghc_mode_reserved(const struct ghc_addr *a)
{
	return a->mode >= ARRAY_SIZE(ghc_modes) ||
	       (a->mode == GHC_MODE_UNSPECIFIED && !a->is_source);
}

static bool ghc_mode_has_context(u8 mode)
{
	return mode & GHC_MODE_AC && mode != GHC_MODE_UNSPECIFIED;
}

static unsigned int ghc_mode_len(u8 mode)
{
	return ghc_modes[mode].lead + ghc_modes[mode].tail;
}

static void ghc_overlay(u8 *to, const u8 *prefix, unsigned int bits)
{
	unsigned int whole = bits / 8;
	u8 mask = 0xff00 >> bits % 8;

	memcpy(to, prefix, whole);
	if (mask)
		to[whole] = (to[whole] & ~mask) | (prefix[whole] & mask);
}

/* Whether any bit of the address comes from the encapsulating header. */
bool ghc_addr_is_derived(const struct ghc_addr *a)
{
	if (a->mode & GHC_MODE_M || (a->mode & GHC_MODE_AM) != GHC_AM_ELIDED)
		return false;
	return !ghc_mode_has_context(a->mode) || a->prefixes[a->context].len < 8 * GHC_ADDR_LEN;
}

/* Fails if the mode needs a context, or an interface identifier, that we lack. */
static bool ghc_addr_expand(const struct ghc_addr *a, const u8 *lead,
			    const u8 *tail, u8 *addr)
{
	const struct hc_prefix *prefix = &a->prefixes[a->context];
	unsigned int bits = ghc_mode_has_context(a->mode) ? prefix->len : 0;
	const struct ghc_mode *mode = &ghc_modes[a->mode];

	if (ghc_mode_has_context(a->mode) && !bits)
		return false;
	memcpy(addr, mode->base, GHC_ADDR_LEN);
	memcpy(addr + 1, lead, mode->lead);
	memcpy(addr + GHC_ADDR_LEN - mode->tail, tail, mode->tail);

	if (a->mode & GHC_MODE_M) {
		if (bits) {
			addr[3] = bits;
			ghc_overlay(addr + 4, prefix->addr, min(bits, 64U));
		}
		return true;
	}
	if (ghc_addr_is_derived(a)) {
		if (!a->iid)
			return false;
		memcpy(addr + GHC_IID, a->iid, HC_IID_LEN);
	}
	ghc_overlay(addr, prefix->addr, bits);
	return true;
}

static const u8 *ghc_addr_tail(u8 mode, const u8 *addr)
{
	return addr + GHC_ADDR_LEN - ghc_modes[mode].tail;
}

/* Takes each mode from @first on, of its four, that is shorter and fits. */
static void ghc_addr_try(struct ghc_addr *best, u8 first, u8 context, const u8 *addr)
{
	struct ghc_addr a = *best;
	u8 got[GHC_ADDR_LEN];

	a.context = context;
	for (a.mode = first; a.mode <= (first | GHC_MODE_AM); a.mode++)
		if (!ghc_mode_reserved(&a) &&
		    ghc_mode_len(a.mode) < ghc_mode_len(best->mode) &&
		    ghc_addr_expand(&a, addr + 1, ghc_addr_tail(a.mode, addr), got) &&
		    !memcmp(got, addr, GHC_ADDR_LEN))
			*best = a;
}

/*
 * Sets @a->mode and @a->context. Lengths differ by two or more, so a shorter
 * mode always pays for the octet that names its context.
 */
void ghc_addr_choose(struct ghc_addr *a, const u8 *addr)
{
	u8 stateless = !a->is_source && *addr == 0xff ? GHC_MODE_M : 0;
	unsigned int i;

	a->mode = stateless;
	a->context = 0;
	ghc_addr_try(a, stateless, 0, addr);
	/* Context 0 is tried even if unset, for the unspecified source. */
	for (i = 0; i < HC_MAX_PREFIXES; i++)
		if (!i || a->prefixes[i].len)
			ghc_addr_try(a, stateless | GHC_MODE_AC, i, addr);
}

void ghc_addr_put(struct hc_writer *w, const struct ghc_addr *a, const u8 *addr)
{
	hc_put(w, addr + 1, ghc_modes[a->mode].lead);
	hc_put(w, ghc_addr_tail(a->mode, addr), ghc_modes[a->mode].tail);
}

enum rohc_drop ghc_addr_get(struct hc_reader *r, const struct ghc_addr *a, u8 *addr)
{
	const u8 *lead, *tail;

	if (ghc_mode_reserved(a))
		return ROHC_DROP_MALFORMED;
	lead = hc_take(r, ghc_modes[a->mode].lead);
	tail = hc_take(r, ghc_modes[a->mode].tail);
	if (r->failed)
		return ROHC_DROP_MALFORMED;
	return ghc_addr_expand(a, lead, tail, addr) ? ROHC_DROP_NONE :
						      ROHC_DROP_NO_CONTEXT;
}
