/* SPDX-License-Identifier: GPL-2.0 */
/* What the benchmark's helpers share: a capture of raw IP, and the heap's size. */
#ifndef _BENCH_INPUT_H
#define _BENCH_INPUT_H

#include <err.h>
#include <malloc.h>
#include <pcap.h>
#include <stdlib.h>
#include <string.h>

struct input {
	struct timeval stamp;
	unsigned char *data;
	size_t len;
};

static inline struct input *input_read(const char *name, size_t *count)
{
	char error[PCAP_ERRBUF_SIZE];
	pcap_t *pcap = pcap_open_offline(name, error);
	struct input *all = NULL;
	struct pcap_pkthdr *header;
	const unsigned char *data;

	if (!pcap)
		errx(2, "%s", error);
	for (*count = 0; pcap_next_ex(pcap, &header, &data) == 1; ++*count) {
		all = reallocarray(all, *count + 1, sizeof(*all));
		all[*count] = (struct input){
			header->ts, memcpy(malloc(header->caplen), data, header->caplen),
			header->caplen,
		};
	}
	pcap_close(pcap);
	return all;
}

static inline long heap_in_use(void)
{
	struct mallinfo2 info = mallinfo2();

	return info.uordblks + info.hblkhd;
}

#endif /* _BENCH_INPUT_H */
