// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family. RTNL keeps a link alive during a request. */
#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "compat.h"
#include "multipoint/multipoint.h"

/* The size of a message that holds a link with every counter in use. */
#define ROHC_LINK_MSG_SIZE	16384
#define ROHC_FEEDBACK_MAX	1024

static const struct nla_policy rohc_genl_policy[ROHC_A_MAX + 1] = {
	[ROHC_A_IFINDEX]	= NLA_POLICY_MIN(NLA_U32, 1),
	[ROHC_A_SIDE]		= NLA_POLICY_MAX(NLA_U32, ROHC_SIDE_DECOMPRESSOR),
	[ROHC_A_CID]		= NLA_POLICY_MAX(NLA_U32, HC_MAX_CID),
	[ROHC_A_FEEDBACK]	= { .type = NLA_BINARY, .len = ROHC_FEEDBACK_MAX },
};

static struct rohc_link *rohc_find(const struct net *net, const struct nlattr *ifindex,
				   struct netlink_ext_ack *extack)
{
	struct rohc_link *link;

	if (!ifindex) {
		NL_SET_ERR_MSG_MOD(extack, "ifindex must name the link");
		return ERR_PTR(-EINVAL);
	}
	list_for_each_entry(link, &rohc_links, node)
		if (net_eq(dev_net(link->dev), net) &&
		    link->dev->ifindex == nla_get_u32(ifindex))
			return link;
	NL_SET_ERR_MSG_ATTR(extack, ifindex, "the device is no rohc link");
	return ERR_PTR(-ENODEV);
}

static int rohc_link_message(struct sk_buff *msg, u32 portid, u32 seq, int flags,
			     struct rohc_link *link)
{
	void *header = genlmsg_put(msg, portid, seq, &rohc_genl_family, flags,
				   link->parent ? ROHC_CMD_GET_NEIGHBOUR : ROHC_CMD_GET_LINK);

	if (!header || rohc_put_link(msg, link)) {
		genlmsg_cancel(msg, header);
		return -EMSGSIZE;
	}
	genlmsg_end(msg, header);
	return 0;
}

static int rohc_get_link(struct sk_buff *request, struct genl_info *info)
{
	struct sk_buff *msg = genlmsg_new(ROHC_LINK_MSG_SIZE, GFP_KERNEL);
	struct rohc_link *link;
	int err;

	if (!msg)
		return -ENOMEM;
	rtnl_lock();
	link = rohc_find(genl_info_net(info), info->attrs[ROHC_A_IFINDEX], info->extack);
	err = PTR_ERR_OR_ZERO(link) ?:
	      rohc_link_message(msg, info->snd_portid, info->snd_seq, 0, link);
	rtnl_unlock();
	if (err) {
		nlmsg_free(msg);
		return err;
	}
	return genlmsg_reply(msg, info);
}

static int rohc_dump_links_start(struct netlink_callback *cb)
{
	cb->min_dump_alloc = ROHC_LINK_MSG_SIZE;
	return 0;
}

/* Links are numbered as they are registered, so a dump can go on after any. */
static int rohc_dump_links(struct sk_buff *msg, struct netlink_callback *cb)
{
	struct rohc_link *link;

	rtnl_lock();
	list_for_each_entry(link, &rohc_links, node) {
		if (link->serial <= cb->args[0] ||
		    !net_eq(dev_net(link->dev), sock_net(msg->sk)))
			continue;
		if (rohc_link_message(msg, NETLINK_CB(cb->skb).portid,
				      cb->nlh->nlmsg_seq, NLM_F_MULTI, link))
			break;
		cb->args[0] = link->serial;
	}
	rtnl_unlock();
	return msg->len;
}

/**
 * struct rohc_dump - where a dump of one device's neighbours or contexts goes on
 * @serial: the link that it has reached
 * @started: the last link that it has started on
 * @side: in that link, the side of the next context
 * @cid: and its lowest possible CID
 */
struct rohc_dump {
	long serial;
	long started;
	long side;
	long cid;
};

/**
 * struct rohc_dump_part - one call of such a dump
 * @msg: the buffer to fill
 * @cb: the request
 * @at: its place, which is kept in @cb
 */
struct rohc_dump_part {
	struct sk_buff *msg;
	struct netlink_callback *cb;
	struct rohc_dump *at;
};

/* @visit returns -EMSGSIZE when the buffer is full. */
static int rohc_dump_device(struct sk_buff *msg, struct netlink_callback *cb,
			    int (*visit)(struct rohc_link *link, void *part))
{
	struct rohc_dump_part part = { msg, cb, (struct rohc_dump *)cb->ctx };
	struct rohc_link *link;

	BUILD_BUG_ON(sizeof(*part.at) > sizeof(cb->ctx));
	rtnl_lock();
	link = rohc_find(sock_net(msg->sk),
			 nlmsg_find_attr(cb->nlh, GENL_HDRLEN, ROHC_A_IFINDEX),
			 cb->extack);
	if (!IS_ERR(link))
		rohc_multipoint_each(link, &part.at->serial, visit, &part);
	rtnl_unlock();
	/* A device that has gone in the middle of the dump has nothing more. */
	return IS_ERR(link) && !part.at->started ? PTR_ERR(link) : msg->len;
}

static int rohc_dump_neighbour(struct rohc_link *link, void *arg)
{
	const struct rohc_dump_part *part = arg;
	int err;

	if (!link->parent || link->serial == part->at->started)
		return 0;
	err = rohc_link_message(part->msg, NETLINK_CB(part->cb->skb).portid,
				part->cb->nlh->nlmsg_seq, NLM_F_MULTI, link);
	if (!err)
		part->at->started = link->serial;
	return err;
}

static int rohc_dump_neighbours(struct sk_buff *msg, struct netlink_callback *cb)
{
	return rohc_dump_device(msg, cb, rohc_dump_neighbour);
}

/* Sends the first context from the dump's place on, or goes on to the next side. */
static int rohc_dump_context(struct rohc_link *link, const struct rohc_dump_part *part)
{
	struct sk_buff *msg = part->msg;
	struct rohc_dump *at = part->at;
	struct hc_context_info info;
	void *header;
	bool found;

	spin_lock_bh(&link->lock);
	found = link->codec->ops->context &&
		link->codec->ops->context(link->codec, at->side, at->cid, &info);
	spin_unlock_bh(&link->lock);
	if (!found) {
		at->cid = 0;
		at->side++;
		return 0;
	}

	header = genlmsg_put(msg, NETLINK_CB(part->cb->skb).portid, part->cb->nlh->nlmsg_seq,
			     &rohc_genl_family, NLM_F_MULTI, ROHC_CMD_GET_CONTEXT);
	if (!header || rohc_put_context(msg, &info) || rohc_put_neighbour(msg, link)) {
		genlmsg_cancel(msg, header);
		return -EMSGSIZE;
	}
	genlmsg_end(msg, header);
	at->cid = info.cid + 1;
	return 0;
}

/* In the order of CIDs, so that none comes twice whatever changes meanwhile. */
static int rohc_dump_link_contexts(struct rohc_link *link, void *arg)
{
	const struct rohc_dump_part *part = arg;
	int err = 0;

	if (part->at->started != link->serial)
		*part->at = (struct rohc_dump){ .serial = link->serial, .started = link->serial };
	while (!err && part->at->side <= HC_DECOMPRESSOR)
		err = rohc_dump_context(link, part);
	return err;
}

static int rohc_dump_contexts(struct sk_buff *msg, struct netlink_callback *cb)
{
	return rohc_dump_device(msg, cb, rohc_dump_link_contexts);
}

static int rohc_cid(const struct genl_info *info)
{
	return info->attrs[ROHC_A_CID] ? nla_get_u32(info->attrs[ROHC_A_CID]) :
					 HC_ALL_CIDS;
}

static int rohc_refresh(struct rohc_link *link, struct genl_info *info)
{
	struct hc_codec *codec = link->codec;

	return codec->ops->refresh ? codec->ops->refresh(codec, rohc_cid(info)) :
				     -EOPNOTSUPP;
}

/* If the request names no side, it is enough that the CID exists on one of them. */
static int rohc_flush(struct rohc_link *link, struct genl_info *info)
{
	const struct nlattr *only = info->attrs[ROHC_A_SIDE];
	struct hc_codec *codec = link->codec;
	unsigned int side;
	int err = -ENOENT;

	if (!codec->ops->flush)
		return -EOPNOTSUPP;
	for (side = HC_COMPRESSOR; side <= HC_DECOMPRESSOR; side++)
		if ((!only || nla_get_u32(only) == side) &&
		    !codec->ops->flush(codec, side, rohc_cid(info)))
			err = 0;
	return err;
}

static int rohc_feedback(struct rohc_link *link, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[ROHC_A_FEEDBACK];
	struct hc_packet pkt = { .now = rohc_now(), .frame = HC_FRAME_ROHC };
	struct hc_codec *codec = link->codec;

	if (!codec->ops->feedback)
		return -EOPNOTSUPP;
	if (attr) {
		pkt.data = nla_data(attr);
		pkt.len = nla_len(attr);
	}
	if (!attr || codec->ops->feedback(codec, &pkt)) {
		NL_SET_ERR_MSG_ATTR(info->extack, attr,
				    "feedback must be whole ROHC feedback elements");
		return -EINVAL;
	}
	rohc_link_count_feedback(link, HC_DECOMPRESSOR, &pkt);
	return 0;
}

/**
 * struct rohc_command - a command on its way through the links of a device
 * @info: the request
 * @err: 0 once it has worked on any link, and else the last error
 */
struct rohc_command {
	struct genl_info *info;
	int err;
};

static int rohc_command_link(struct rohc_link *link, void *arg)
{
	static int (*const commands[])(struct rohc_link *, struct genl_info *) = {
		[ROHC_CMD_REFRESH]	= rohc_refresh,
		[ROHC_CMD_FLUSH]	= rohc_flush,
		[ROHC_CMD_FEEDBACK]	= rohc_feedback,
	};
	struct rohc_command *command = arg;
	int err;

	spin_lock_bh(&link->lock);
	err = commands[command->info->genlhdr->cmd](link, command->info);
	spin_unlock_bh(&link->lock);
	if (command->err)
		command->err = err;
	return 0;
}

static int rohc_command_device(struct rohc_link *link, struct genl_info *info)
{
	struct rohc_command command = { info, -ENOENT };
	long serial = 0;

	if (link->multipoint && info->genlhdr->cmd == ROHC_CMD_FEEDBACK) {
		NL_SET_ERR_MSG(info->extack, "feedback needs a link with one far end");
		return -EINVAL;
	}
	/* The own link of a multipoint device has no contexts, but shows what its scheme can do. */
	if (link->multipoint)
		rohc_command_link(link, &command);
	rohc_multipoint_each(link, &serial, rohc_command_link, &command);
	return command.err;
}

static int rohc_command(struct sk_buff *request, struct genl_info *info)
{
	struct rohc_link *link;
	int err;

	rtnl_lock();
	link = rohc_find(genl_info_net(info), info->attrs[ROHC_A_IFINDEX], info->extack);
	err = PTR_ERR_OR_ZERO(link) ?: rohc_link_may_change(rohc_link_net(link), info->extack) ?:
	      rohc_command_device(link, info);
	rtnl_unlock();

	if (err == -ENOENT)
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[ROHC_A_CID],
				    "cid names no context");
	else if (err == -EOPNOTSUPP)
		NL_SET_ERR_MSG(info->extack, "the link's scheme has no such thing");
	return err;
}

static const struct genl_ops rohc_genl_ops[] = {
	{
		.cmd	= ROHC_CMD_GET_LINK,
		.doit	= rohc_get_link,
		.start	= rohc_dump_links_start,
		.dumpit	= rohc_dump_links,
	}, {
		.cmd	= ROHC_CMD_GET_NEIGHBOUR,
		.start	= rohc_dump_links_start,
		.dumpit	= rohc_dump_neighbours,
	}, {
		.cmd	= ROHC_CMD_GET_CONTEXT,
		.dumpit	= rohc_dump_contexts,
		.flags	= GENL_UNS_ADMIN_PERM,
	},
	{ .cmd = ROHC_CMD_REFRESH, .doit = rohc_command, .flags = GENL_UNS_ADMIN_PERM },
	{ .cmd = ROHC_CMD_FLUSH, .doit = rohc_command, .flags = GENL_UNS_ADMIN_PERM },
	{ .cmd = ROHC_CMD_FEEDBACK, .doit = rohc_command, .flags = GENL_UNS_ADMIN_PERM },
};

static const struct genl_multicast_group rohc_genl_groups[] = {
	{ .name = ROHC_GENL_GROUP, .flags = GENL_MCAST_CAP_NET_ADMIN },
};

struct genl_family rohc_genl_family __ro_after_init = {
	.name		= ROHC_GENL_NAME,
	.version	= ROHC_GENL_VERSION,
	.maxattr	= ROHC_A_MAX,
	.policy		= rohc_genl_policy,
	.netnsok	= true,
	.parallel_ops	= true,
	.module		= THIS_MODULE,
	.ops		= rohc_genl_ops,
	.n_ops		= ARRAY_SIZE(rohc_genl_ops),
	.mcgrps		= rohc_genl_groups,
	.n_mcgrps	= ARRAY_SIZE(rohc_genl_groups),
};
