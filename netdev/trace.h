/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM rohc

#if !defined(_ROHC_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _ROHC_TRACE_H

#include <linux/tracepoint.h>

#include "link.h"

#define ROHC_TRACE_NAME_LEN	16

DECLARE_EVENT_CLASS(rohc_packet,
		    TP_PROTO(const struct rohc_link *link, const struct hc_packet *pkt),
		    TP_ARGS(link, pkt),
		    TP_STRUCT__entry(__array(char, dev, IFNAMSIZ)
				     __array(char, type, ROHC_TRACE_NAME_LEN)
				     __field(u16, profile)
				     __field(unsigned int, in)
				     __field(unsigned int, out)),
		    TP_fast_assign(rohc_link_name(link, __entry->dev);
				   strscpy(__entry->type, link->codec->ops->kinds[pkt->kind],
					   ROHC_TRACE_NAME_LEN);
				   __entry->profile = hc_profiles[pkt->profile].id;
				   __entry->in = pkt->len;
				   __entry->out = hc_output_len(pkt);),
		    TP_printk("dev=%s profile=0x%04x type=%s in=%u out=%u", __entry->dev,
			      __entry->profile, __entry->type, __entry->in, __entry->out));

DEFINE_EVENT(rohc_packet, rohc_compress,
	     TP_PROTO(const struct rohc_link *link, const struct hc_packet *pkt),
	     TP_ARGS(link, pkt));

DEFINE_EVENT(rohc_packet, rohc_decompress,
	     TP_PROTO(const struct rohc_link *link, const struct hc_packet *pkt),
	     TP_ARGS(link, pkt));

TRACE_EVENT(rohc_drop,
	    TP_PROTO(const struct rohc_link *link, enum hc_side side, enum rohc_drop why),
	    TP_ARGS(link, side, why),
	    TP_STRUCT__entry(__array(char, dev, IFNAMSIZ)
			     __array(char, reason, ROHC_TRACE_NAME_LEN)
			     __field(bool, rx)),
	    TP_fast_assign(rohc_link_name(link, __entry->dev);
			   strscpy(__entry->reason, hc_drop_names[why], ROHC_TRACE_NAME_LEN);
			   __entry->rx = side == HC_DECOMPRESSOR;),
	    TP_printk("dev=%s dir=%s reason=%s", __entry->dev,
		      __entry->rx ? "rx" : "tx", __entry->reason));

TRACE_EVENT(rohc_feedback,
	    TP_PROTO(const struct rohc_link *link, enum hc_side side,
		     const struct hc_packet *pkt),
	    TP_ARGS(link, side, pkt),
	    TP_STRUCT__entry(__array(char, dev, IFNAMSIZ)
			     __field(bool, rx)
			     __field(u16, elements)
			     __field(u16, ignored)
			     __field(u16, bytes)),
	    TP_fast_assign(rohc_link_name(link, __entry->dev);
			   __entry->rx = side == HC_DECOMPRESSOR;
			   __entry->elements = pkt->feedback;
			   __entry->ignored = pkt->feedback_ignored;
			   __entry->bytes = pkt->feedback_len;),
	    TP_printk("dev=%s dir=%s elements=%u ignored=%u bytes=%u", __entry->dev,
		      __entry->rx ? "rx" : "tx", __entry->elements, __entry->ignored,
		      __entry->bytes));

#endif /* _ROHC_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH netdev
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
