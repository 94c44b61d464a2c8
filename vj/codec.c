// SPDX-License-Identifier: GPL-2.0
/* Van Jacobson compression behind the codec interface. */
#include "vj.h"

/* VJ has no Ethernet type, so it uses IEEE 802's first one for experiments. */
#define VJ_ETHERTYPE		0x88b5
#define VJ_PPP_COMPRESSED	0x002d
#define VJ_PPP_UNCOMPRESSED	0x002f

/* On SLIP the type is folded into the first octet, over IP's version field. */
#define VJ_TYPE_IP		0x40
#define VJ_TYPE_UNCOMPRESSED	0x70
#define VJ_TYPE_COMPRESSED	0x80

static void vj_destroy(struct hc_codec *codec)
{
	struct vj *vj = vj_of(codec);

	kvfree(vj->comp);
	kvfree(vj->decomp);
	kfree(vj);
}

static struct hc_codec *vj_create(const struct hc_config *cfg,
				  const hsiphash_key_t *key)
{
	struct vj *vj = kzalloc(sizeof(*vj), GFP_KERNEL);
	unsigned int i;

	if (!vj)
		return NULL;
	vj->codec.ops = &vj_codec_ops;
	vj->n_slots = cfg->slots;
	vj->n_sending = cfg->slots;
	vj->comp = kvcalloc(vj->n_slots, sizeof(*vj->comp), GFP_KERNEL);
	vj->decomp = kvcalloc(vj->n_slots, sizeof(*vj->decomp), GFP_KERNEL);
	if (!vj->comp || !vj->decomp) {
		vj_destroy(&vj->codec);
		return NULL;
	}
	INIT_LIST_HEAD(&vj->lru);
	for (i = 0; i < vj->n_slots; i++) {
		vj->comp[i].slot = (struct vj_slot){ .side = HC_COMPRESSOR, .id = i };
		vj->decomp[i].slot = (struct vj_slot){ .side = HC_DECOMPRESSOR, .id = i };
		list_add(&vj->comp[i].lru, &vj->lru);
	}
	return &vj->codec;
}

/* The number of slots is the only setting, and a new one means a new codec. */
static void vj_configure(struct hc_codec *codec, const struct hc_config *cfg,
			 u64 now)
{
}

static void vj_agree(struct hc_codec *codec, const struct hc_offer *offer, u64 now)
{
	struct vj *vj = vj_of(codec);
	unsigned int n = offer ? min(vj->n_slots, offer->max_cid + 1U) : vj->n_slots;

	while (vj->n_sending > n) {
		struct vj_comp_slot *c = &vj->comp[--vj->n_sending];

		vj_slot_clear(vj, &c->slot);
		list_del(&c->lru);
	}
	while (vj->n_sending < n)
		list_add_tail(&vj->comp[vj->n_sending++].lru, &vj->lru);
}

static void vj_link_error(struct hc_codec *codec)
{
	vj_of(codec)->last_received = NULL;
}

static struct vj_slot *vj_slot(const struct vj *vj, enum hc_side side,
			       unsigned int id)
{
	return side == HC_COMPRESSOR ? &vj->comp[id].slot : &vj->decomp[id].slot;
}

static bool vj_context(const struct hc_codec *codec, enum hc_side side,
		       unsigned int cid, struct hc_context_info *info)
{
	const struct vj *vj = vj_of(codec);

	for (; cid < vj->n_slots; cid++) {
		if (vj_slot(vj, side, cid)->used) {
			vj_slot_describe(vj_slot(vj, side, cid), info);
			return true;
		}
	}
	return false;
}

/* Calls @act on the slot with this number, or on all that are in use. */
static int vj_each(struct vj *vj, enum hc_side side, int cid,
		   void (*act)(struct vj *vj, struct vj_slot *slot))
{
	int i, err = cid == HC_ALL_CIDS ? 0 : -ENOENT;

	for (i = 0; i < vj->n_slots; i++) {
		struct vj_slot *slot = vj_slot(vj, side, i);

		if (slot->used && (cid == HC_ALL_CIDS || cid == i)) {
			act(vj, slot);
			err = 0;
		}
	}
	return err;
}

static void vj_refresh_one(struct vj *vj, struct vj_slot *slot)
{
	slot->state = ROHC_STATE_INITIALIZING;
}

static int vj_refresh(struct hc_codec *codec, int cid)
{
	return vj_each(vj_of(codec), HC_COMPRESSOR, cid, vj_refresh_one);
}

static void vj_flush_one(struct vj *vj, struct vj_slot *slot)
{
	vj_slot_clear(vj, slot);
	if (slot->side == HC_COMPRESSOR)
		list_move_tail(&vj->comp[slot->id].lru, &vj->lru);
}

static int vj_flush(struct hc_codec *codec, enum hc_side side, int cid)
{
	return vj_each(vj_of(codec), side, cid, vj_flush_one);
}

static enum hc_frame vj_classify(u8 *first)
{
	if (*first & VJ_TYPE_COMPRESSED) {
		*first &= ~VJ_TYPE_COMPRESSED;
		return HC_FRAME_VJ_COMPRESSED;
	}
	if (*first < VJ_TYPE_UNCOMPRESSED)
		return HC_FRAME_IP;
	*first = VJ_TYPE_IP | (*first & 0x0f);
	return HC_FRAME_VJ_UNCOMPRESSED;
}

static const struct hc_framing vj_framing = {
	.ethertype	= VJ_ETHERTYPE,
	.ppp_protocol	= {
		[HC_FRAME_VJ_UNCOMPRESSED]	= VJ_PPP_UNCOMPRESSED,
		[HC_FRAME_VJ_COMPRESSED]	= VJ_PPP_COMPRESSED,
	},
	.type_bits	= {
		[HC_FRAME_VJ_UNCOMPRESSED]	= VJ_TYPE_UNCOMPRESSED,
		[HC_FRAME_VJ_COMPRESSED]	= VJ_TYPE_COMPRESSED,
	},
	.classify	= vj_classify,
	.padding	= 0x00,
	.plain_ipv4	= true,
	.plain_ipv6	= true,
};

static const char *const vj_kind_names[] = {
	[VJ_KIND_IP]		= "ip",
	[VJ_KIND_UNCOMPRESSED]	= "uncompressed_tcp",
	[VJ_KIND_COMPRESSED]	= "compressed_tcp",
};

const struct hc_codec_ops vj_codec_ops = {
	.kinds		= vj_kind_names,
	.n_kinds	= ARRAY_SIZE(vj_kind_names),
	.framing	= &vj_framing,
	.create		= vj_create,
	.destroy	= vj_destroy,
	.configure	= vj_configure,
	.agree		= vj_agree,
	.compress	= vj_compress,
	.decompress	= vj_decompress,
	.link_error	= vj_link_error,
	.context	= vj_context,
	.refresh	= vj_refresh,
	.flush		= vj_flush,
};
