/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How UDP-Lite's Checksum Coverage is sent (RFC 4019, section 5.1; RFC 5225,
 * section 6.3.4), and the choice among the three ways.
 *
 * A coverage that stops fitting its behaviour becomes irregular at once. It
 * returns to inferred or static after a run of packets that all fit one of them.
 */
#ifndef _ROHC_COVERAGE_H
#define _ROHC_COVERAGE_H

#include <hc/base.h>

/**
 * enum rohc_coverage - the behaviour of the coverage, numbered as in RFC 5225
 * @ROHC_COVERAGE_INFERRED: it is the length of the datagram
 * @ROHC_COVERAGE_STATIC: it is the same in every packet
 * @ROHC_COVERAGE_IRREGULAR: every packet carries it
 */
enum rohc_coverage {
	ROHC_COVERAGE_INFERRED,
	ROHC_COVERAGE_STATIC,
	ROHC_COVERAGE_IRREGULAR,
};

/**
 * struct rohc_coverage_history - what a flow's coverage has lately been
 * @last: the coverage of the last packet
 * @fits: a BIT() of each behaviour that would have served the last @run packets
 * @run: the length of that run, up to %U8_MAX
 */
struct rohc_coverage_history {
	u16 last;
	u8 fits;
	u8 run;
};

/* Returns a BIT() of inferred and of static, if it serves a datagram of @len octets. */
static inline u8 rohc_coverage_fits(const struct rohc_coverage_history *history,
				    u16 coverage, unsigned int len)
{
	return (coverage == len ? BIT(ROHC_COVERAGE_INFERRED) : 0) |
	       (coverage == history->last ? BIT(ROHC_COVERAGE_STATIC) : 0);
}

/**
 * rohc_coverage_choose() - pick the behaviour for a packet
 * @history: the flow's history
 * @now: the behaviour so far
 * @coverage: the packet's coverage
 * @fits: what rohc_coverage_fits() says of it
 * @run: how many packets in a row must fit a behaviour to end the irregular one
 *
 * Return: a behaviour that can carry @coverage.
 */
static inline enum rohc_coverage
rohc_coverage_choose(struct rohc_coverage_history *history, enum rohc_coverage now,
		     u16 coverage, u8 fits, unsigned int run)
{
	history->last = coverage;
	history->fits &= fits;
	if (likely(history->fits)) {
		history->run += history->run < U8_MAX;
	} else {
		history->fits = fits;
		history->run = !!fits;
	}

	if (now != ROHC_COVERAGE_IRREGULAR)
		return fits & BIT(now) ? now : ROHC_COVERAGE_IRREGULAR;
	return history->run >= run ? __ffs(history->fits) : ROHC_COVERAGE_IRREGULAR;
}

#endif /* _ROHC_COVERAGE_H */
