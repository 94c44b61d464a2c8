// SPDX-License-Identifier: GPL-2.0
/* Reads the packets of a capture, and counts those that it must leave out. */
#include <time.h>
#include <unistd.h>

#include "headers.h"
#include "linktype.h"

/* No magic number of pcap starts with this, in either byte order. */
#define PCAPNG_FIRST_BYTE	0x0a
/* Ethernet pads a short packet to this length at most, with its FCS. */
#define PADDED_MAX_LEN		64

static void refuse_link(const struct source *source, int link)
{
	die("%s: link type %s is not supported; see \"man rohcctl\" for those that are",
	    source->name, pcap_datalink_val_to_description_or_dlt(link));
}

static void refuse_header(const struct source *source, bool cut_off, const char *error)
{
	if (source->stream->cut_off)
		die("%s: the %s file is cut off", source->name, source->stream->cut_off);
	if (cut_off)
		die("%s: the file is cut off in its header", source->name);
	die("%s: not a pcap or pcapng file (%s)", source->name, error);
}

void source_open(struct source *source, const char *name)
{
	struct stream *stream = stream_open(name);
	int first = ungetc(getc(stream->file), stream->file);
	char error[PCAP_ERRBUF_SIZE];
	enum read_result result;

	*source = (struct source){ .name = stream->name, .stream = stream };
	source->reported = time(NULL);
	if (first == PCAPNG_FIRST_BYTE) {
		source->pcapng = pcapng_open(stream->file, &result);
		if (result != READ_PACKET)
			refuse_header(source, result == READ_CUT_OFF, pcapng_error(source->pcapng));
		return;
	}
	source->pcap = pcap_fopen_offline(stream->file, error);
	if (!source->pcap)
		refuse_header(source, strstr(error, "truncated"), error);
	if (!link_is_known(pcap_datalink(source->pcap)))
		refuse_link(source, pcap_datalink(source->pcap));
}

static enum read_result read_pcap(pcap_t *pcap, struct record *record)
{
	struct pcap_pkthdr *header;
	int result = pcap_next_ex(pcap, &header, &record->data);

	if (result == PCAP_ERROR_BREAK)
		return READ_END;
	if (result != 1)
		return strstr(pcap_geterr(pcap), "truncated") ? READ_CUT_OFF : READ_DAMAGED;
	record->len = header->caplen;
	record->missing = header->len - min(header->len, header->caplen);
	record->link = pcap_datalink(pcap);
	record->stamp = header->ts;
	return READ_PACKET;
}

static void show_progress(struct source *source)
{
	time_t now = time(NULL);

	if (now - source->reported < 2)
		return;
	source->reported = now;
	fprintf(stderr, "rohcctl: %llu packets", source->records);
	if (source->stream->size)
		fprintf(stderr, ", %.0f%%", percent(source->stream->offset, source->stream->size));
	fputs(isatty(STDERR_FILENO) ? "\033[K\r" : "\n", stderr);
}

/* Reads the next packet into source->current, with its link headers. */
static bool read_packet(struct source *source)
{
	struct record record = {};
	enum read_result result = source->pcap ? read_pcap(source->pcap, &record) :
						 pcapng_next(source->pcapng, &record);

	if (result == READ_DAMAGED)
		die("%s: the file is unreadable after packet %llu (%s)", source->name,
		    source->records,
		    source->pcap ? pcap_geterr(source->pcap) : pcapng_error(source->pcapng));
	if (result != READ_PACKET) {
		source->cut_off = result == READ_CUT_OFF || source->stream->cut_off;
		if (source->records && source->skipped[SKIP_LINK_TYPE] == source->records)
			refuse_link(source, source->unknown_link);
		return false;
	}
	if (!(++source->records % 4096))
		show_progress(source);
	record.now = max(source->current.now,
			 (u64)record.stamp.tv_sec * USEC_PER_SEC + record.stamp.tv_usec);
	source->current = record;
	return true;
}

/* Whether this is IP. On a link that pads or has a trailer, cuts that off. */
static bool trim_ip(struct record *record)
{
	unsigned int version = record->len ? *record->data >> 4 : 0, len;

	if (version != 4 && version != 6)
		return false;
	if (!link_has_trailer(record->link))
		return true;

	len = ip_stated_len(record->data, record->len);
	if (!len && version == 6 && record->len <= PADDED_MAX_LEN && !record->missing)
		len = IPV6_HEADER_LEN;
	if (len && len <= record->len) {
		record->len = len;
		record->missing = 0;
	}
	return true;
}

/* Returns 0 for a packet that the command can use. */
static enum skip take_frame(struct source *source, struct record *record)
{
	int frame = link_strip(record, &source->wifi);

	if (frame == -SKIP_LINK_TYPE)
		source->unknown_link = record->link;
	if (frame < 0)
		return -frame;
	record->frame = frame;
	if (frame == HC_FRAME_IP && !trim_ip(record))
		return !record->len && record->missing ? SKIP_CUT : SKIP_FOREIGN;
	if (!source->takes_cut && (record->missing || record->len > CAPTURE_MAX_LEN))
		return SKIP_CUT;
	return 0;
}

/* The next IP packet or frame. It stays valid until the next call. */
bool source_next(struct source *source, struct record *record)
{
	while (hc_left(&source->wifi.subframes) || read_packet(source)) {
		enum skip why;

		*record = source->current;
		why = take_frame(source, record);
		if (!why)
			return true;
		source->skipped[why]++;
	}
	return false;
}

bool source_next_ip(struct source *source, struct record *record)
{
	while (source_next(source, record)) {
		if (record->frame == HC_FRAME_IP)
			return true;
		source->skipped[SKIP_FOREIGN]++;
	}
	return false;
}

static void report_cut_off(const struct source *source, const char *outcome)
{
	const char *compression = source->stream->cut_off;

	warn("%s: the %s%sfile is cut off after packet %llu%s", source->name,
	     compression ?: "", compression ? " " : "", source->records, outcome);
}

/* For a command whose output would pass for the whole of its input. */
void source_need_whole(const struct source *source)
{
	if (!source->cut_off)
		return;
	report_cut_off(source, "");
	exit(EXIT_TROUBLE);
}

/* Reports what was skipped, and returns the exit status. */
int source_close(struct source *source, const char *wanted)
{
	const char *const reasons[SKIP_COUNT] = {
		[SKIP_FOREIGN]		= wanted,
		[SKIP_CUT]		= "cut short by the snap length",
		[SKIP_LINK_TYPE]	= "of a link type that is not supported",
		[SKIP_ENCRYPTED]	= "encrypted by 802.11",
		[SKIP_DAMAGED]		= "received with a wrong FCS",
		[SKIP_REPEATED]		= "retransmitted by 802.11",
	};
	int status = source->cut_off ? EXIT_DROPPED : 0;

	for (int why = SKIP_FOREIGN; why < SKIP_COUNT; why++) {
		if (!source->skipped[why])
			continue;
		warn("packets skipped: %llu (%s%s)", source->skipped[why],
		     why == SKIP_FOREIGN ? "not " : "", reasons[why]);
		status = EXIT_DROPPED;
	}
	if (source->cut_off)
		report_cut_off(source, "; the figures go that far");
	if (source->pcap)
		pcap_close(source->pcap);
	else
		pcapng_close(source->pcapng);
	return status;
}
