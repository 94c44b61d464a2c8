// SPDX-License-Identifier: GPL-2.0
/* Reads a capture, and strips its link headers. */
#include <fcntl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <hc/bytes.h>

#include "capture.h"

#define ETHERTYPE_IPV4	0x0800
#define ETHERTYPE_IPV6	0x86dd
#define ETHERTYPE_PPPOE	0x8864
#define ETHER_ADDRS_LEN	12
#define PPPOE_HEADER	6

static ssize_t gz_read(void *cookie, char *buf, size_t size)
{
	struct source *source = cookie;
	int len = gzread(source->gz, buf, size), error;
	const char *text = gzerror(source->gz, &error);

	if (len > 0 || error == Z_OK)
		return len;
	if (error == Z_ERRNO)
		die("%s: %m", source->name);
	if (error == Z_BUF_ERROR)
		die("%s: the gzip file is cut off", source->name);
	die("%s: the gzip file is damaged (%s)", source->name, text);
}

static bool link_is_known(int link)
{
	static const int known[] = {
		DLT_EN10MB, DLT_LINUX_SLL, DLT_LINUX_SLL2, DLT_RAW, DLT_IPV4,
		DLT_IPV6, DLT_NULL, DLT_LOOP, DLT_PPP, DLT_PPP_SERIAL, DLT_PPP_PPPD,
		DLT_PPP_WITH_DIR,
	};

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		if (link == known[i])
			return true;
	return false;
}

void source_open(struct source *source, const char *name)
{
	bool is_stdin = !strcmp(name, "-");
	int fd = is_stdin ? dup(STDIN_FILENO) : open(name, O_RDONLY);
	char error[PCAP_ERRBUF_SIZE];
	struct stat st;
	FILE *file;
	int first;

	*source = (struct source){ .name = is_stdin ? "standard input" : name };
	if (fd < 0 || fstat(fd, &st))
		die("%s: %m", source->name);
	source->size = S_ISREG(st.st_mode) ? st.st_size : 0;
	source->reported = time(NULL);

	/* zlib passes on unchanged what is not compressed. */
	source->gz = need_memory(gzdopen(fd, "rb"));
	file = need_memory(fopencookie(source, "r",
				       (cookie_io_functions_t){ .read = gz_read }));
	first = getc(file);
	if (first == EOF)
		die("%s: the file is empty", source->name);
	ungetc(first, file);

	source->pcap = pcap_fopen_offline(file, error);
	if (!source->pcap)
		die("%s: %s (%s)", source->name,
		    strstr(error, "truncated") ? "the file is cut off in its header" :
						 "not a pcap or pcapng file", error);
	source->link = pcap_datalink(source->pcap);
	if (!link_is_known(source->link))
		die("%s: link type %s is not supported; use Ethernet, Linux cooked, raw IP, loopback or PPP",
		    source->name,
		    pcap_datalink_val_to_description_or_dlt(source->link));
}

static int frame_by_ppp(struct hc_reader *r)
{
	u16 protocol = hc_get8(r);

	switch (protocol & 1 ? protocol : protocol << 8 | hc_get8(r)) {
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
	default:
		return -1;
	}
}

static int frame_by_ethertype(struct hc_reader *r, u16 type)
{
	while (type == 0x8100 || type == 0x88a8 || type == 0x9100)
		type = hc_get32(r);

	switch (type) {
	case ETHERTYPE_IPV4:
	case ETHERTYPE_IPV6:
		return HC_FRAME_IP;
	case ETHERTYPE_ROHC:
		return HC_FRAME_ROHC;
	case ETHERTYPE_LOWPAN:
		return HC_FRAME_LOWPAN;
	case ETHERTYPE_PPPOE:
		hc_take(r, PPPOE_HEADER);
		return frame_by_ppp(r);
	default:
		return -1;
	}
}

/* Steps over the link header. Returns enum hc_frame, or -1. */
static int strip_link(int link, struct hc_reader *r, struct record *record)
{
	u16 type;

	switch (link) {
	case DLT_EN10MB:
		hc_take(r, ETHER_ADDRS_LEN);
		return frame_by_ethertype(r, hc_get16(r));
	case DLT_LINUX_SLL:
		hc_take(r, 14);
		return frame_by_ethertype(r, hc_get16(r));
	case DLT_LINUX_SLL2:
		type = hc_get16(r);
		hc_take(r, 18);
		return frame_by_ethertype(r, type);
	case DLT_NULL:
	case DLT_LOOP:
		/* The address family differs between systems; the version does not. */
		hc_take(r, 4);
		return HC_FRAME_IP;
	case DLT_PPP_PPPD:
		record->received = !(hc_get16(r) >> 8);
		return frame_by_ppp(r);
	case DLT_PPP_WITH_DIR:
		record->received = !hc_get8(r);
		fallthrough;
	case DLT_PPP:
	case DLT_PPP_SERIAL:
		if (hc_peek8(r) == 0xff)
			hc_take(r, 2);
		return frame_by_ppp(r);
	default:
		return HC_FRAME_IP;
	}
}

/* Whether this is IP. On a link that pads or has a trailer, cuts that off. */
static bool trim_ip(int link, struct record *record)
{
	struct hc_reader r = hc_reader(record->data, record->len);
	unsigned int version = hc_peek8(&r) >> 4, len;

	if (version != 4 && version != 6)
		return false;
	if (link == DLT_RAW || link == DLT_IPV4 || link == DLT_IPV6 ||
	    link == DLT_PPP_WITH_DIR)
		return true;

	hc_take(&r, version == 4 ? 2 : 4);
	len = hc_get16(&r);
	/* Segmentation offload may leave the length 0. */
	if (version == 6 && (len || record->len <= 64))
		len += 40;
	if (len >= 20 && len < record->len)
		record->len = len;
	return true;
}

static void show_progress(struct source *source)
{
	time_t now = time(NULL);

	if (now - source->reported < 2)
		return;
	source->reported = now;
	fprintf(stderr, "rohcctl: %llu packets", source->records);
	if (source->size)
		fprintf(stderr, ", %.0f%%", percent(gzoffset(source->gz), source->size));
	fputs(isatty(STDERR_FILENO) ? "\033[K\r" : "\n", stderr);
}

/* The next IP packet or frame. It stays valid until the next call. */
bool source_next(struct source *source, struct record *record)
{
	struct pcap_pkthdr *header;
	const u8 *data;
	int result;

	while ((result = pcap_next_ex(source->pcap, &header, &data)) == 1) {
		struct hc_reader r = hc_reader(data, header->caplen);
		int frame;

		if (!(++source->records % 4096))
			show_progress(source);
		source->now = max(source->now, (u64)header->ts.tv_sec * USEC_PER_SEC +
					       header->ts.tv_usec);
		*record = (struct record){ .stamp = header->ts, .now = source->now };
		frame = strip_link(source->link, &r, record);
		record->data = r.pos;
		record->len = hc_left(&r);
		record->frame = frame;

		if (frame < 0 || (frame == HC_FRAME_IP && !trim_ip(source->link, record)))
			source->foreign++;
		else if ((header->caplen < header->len && record->len == hc_left(&r)) ||
			 record->len > CAPTURE_MAX_LEN)
			source->cut++;
		else
			return true;
	}
	if (result != PCAP_ERROR_BREAK)
		die("%s: the file is %s after packet %llu (%s)", source->name,
		    strstr(pcap_geterr(source->pcap), "truncated") ? "cut off" : "unreadable",
		    source->records, pcap_geterr(source->pcap));
	return false;
}

bool source_next_ip(struct source *source, struct record *record)
{
	while (source_next(source, record)) {
		if (record->frame == HC_FRAME_IP)
			return true;
		source->foreign++;
	}
	return false;
}

/* Reports what was skipped, and returns the exit status. */
int source_close(struct source *source, const char *wanted)
{
	pcap_close(source->pcap);
	gzclose(source->gz);
	if (source->foreign)
		warn("packets skipped: %llu (not %s)", source->foreign, wanted);
	if (source->cut)
		warn("packets skipped: %llu (cut short by the snap length)", source->cut);
	return source->foreign || source->cut ? EXIT_DROPPED : 0;
}
