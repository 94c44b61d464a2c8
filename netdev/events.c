// SPDX-License-Identifier: GPL-2.0
/* What a codec has to tell, sent to the multicast group. */
#include <net/genetlink.h>

#include "link.h"

#define ROHC_EVENT_SIZE	320

/* NULL if nobody listens, or the link has used up its share. */
static struct sk_buff *rohc_event_start(struct rohc_link *link, u8 cmd, void **header)
{
	struct sk_buff *msg;

	if (!link->dev ||
	    !genl_has_listeners(&rohc_genl_family, dev_net(link->dev), 0) ||
	    !__ratelimit(&(link->parent ?: link)->events))
		return NULL;
	msg = genlmsg_new(ROHC_EVENT_SIZE, HC_GFP_PACKET);
	if (!msg)
		return NULL;
	*header = genlmsg_put(msg, 0, 0, &rohc_genl_family, 0, cmd);
	if (*header && !rohc_put_name(msg, link))
		return msg;
	nlmsg_free(msg);
	return NULL;
}

static void rohc_event_end(struct rohc_link *link, struct sk_buff *msg,
			   void *header, bool full)
{
	if (full) {
		nlmsg_free(msg);
		return;
	}
	genlmsg_end(msg, header);
	genlmsg_multicast_netns(&rohc_genl_family, dev_net(link->dev), msg, 0, 0,
				HC_GFP_PACKET);
}

static void rohc_context_event(struct hc_codec *codec, enum rohc_event event,
			       const struct hc_context_info *info)
{
	void *header;
	struct sk_buff *msg = rohc_event_start(codec->owner, ROHC_CMD_CONTEXT_NTF,
					       &header);

	if (msg)
		rohc_event_end(codec->owner, msg, header,
			       nla_put_u32(msg, ROHC_A_EVENT, event) ||
			       rohc_put_context(msg, info));
}

static void rohc_feedback_event(struct hc_codec *codec, const u8 *element,
				unsigned int len)
{
	void *header;
	struct sk_buff *msg = rohc_event_start(codec->owner, ROHC_CMD_FEEDBACK_NTF,
					       &header);

	if (msg)
		rohc_event_end(codec->owner, msg, header,
			       nla_put(msg, ROHC_A_FEEDBACK, len, element));
}

void rohc_events_attach(struct rohc_link *link, struct hc_codec *codec)
{
	codec->owner = link;
	codec->event = rohc_context_event;
	codec->feedback_due = rohc_feedback_event;
}
