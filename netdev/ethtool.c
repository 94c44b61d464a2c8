// SPDX-License-Identifier: GPL-2.0
/* The counters in `ethtool -S`. */
#include <linux/ethtool.h>

#include "device.h"
#include "multipoint/multipoint.h"
#include "stats.h"

/* One walk gives the count, the names or the values, so that they agree. */
struct rohc_walk {
	const char *side;
	u8 *names;
	u64 *values;
	int count;
};

static void rohc_walk_one(struct rohc_walk *walk, const char *name,
			  const char *what, u64 value)
{
	if (walk->names) {
		char *to = walk->names + walk->count * ETH_GSTRING_LEN;

		snprintf(to, ETH_GSTRING_LEN, "%s_%s%s", walk->side, name, what);
		strreplace(to, '-', '_');
	}
	if (walk->values)
		walk->values[walk->count] = value;
	walk->count++;
}

static void rohc_walk_tally(struct rohc_walk *walk, const char *name,
			    const struct rohc_tally *tally)
{
	rohc_walk_one(walk, name, "_packets", tally->packets);
	rohc_walk_one(walk, name, "_before", tally->header_bytes);
	rohc_walk_one(walk, name, "_after", tally->compressed_bytes);
}

static void rohc_walk_side(struct rohc_walk *walk, const struct rohc_link *link,
			   const struct rohc_stats *stats)
{
	const struct hc_codec_ops *ops = link->codec->ops;
	char name[ETH_GSTRING_LEN];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rohc_totals); i++)
		rohc_walk_one(walk, rohc_totals[i].name, "", rohc_total(stats, i));
	for (i = ROHC_DROP_NONE + 1; i < HC_DROP_COUNT; i++)
		rohc_walk_one(walk, "drop_", hc_drop_names[i], stats->drops[i]);
	for (i = 0; ops->has_profiles && i < HC_PROFILE_COUNT; i++)
		rohc_walk_tally(walk, hc_profiles[i].name, &stats->profiles[i]);
	for (i = 0; i < ops->n_kinds; i++) {
		snprintf(name, sizeof(name), "type_%s", ops->kinds[i]);
		rohc_walk_tally(walk, name, &stats->kinds[i]);
	}
}

static int rohc_walk(struct net_device *dev, u8 *names, u64 *values)
{
	struct rohc_walk walk = { .side = "tx", .names = names, .values = values };
	struct rohc_dev *rd = netdev_priv(dev);

	rohc_multipoint_collect(&rd->link);
	spin_lock_bh(&rd->link.lock);
	rohc_walk_side(&walk, &rd->link, &rd->link.stats[HC_COMPRESSOR]);
	walk.side = "rx";
	rohc_walk_side(&walk, &rd->link, &rd->link.stats[HC_DECOMPRESSOR]);
	spin_unlock_bh(&rd->link.lock);
	return walk.count;
}

static int rohc_get_sset_count(struct net_device *dev, int set)
{
	return set == ETH_SS_STATS ? rohc_walk(dev, NULL, NULL) : -EOPNOTSUPP;
}

static void rohc_get_strings(struct net_device *dev, u32 set, u8 *names)
{
	if (set == ETH_SS_STATS)
		rohc_walk(dev, names, NULL);
}

static void rohc_get_ethtool_stats(struct net_device *dev,
				   struct ethtool_stats *stats, u64 *values)
{
	rohc_walk(dev, NULL, values);
}

static void rohc_get_drvinfo(struct net_device *dev, struct ethtool_drvinfo *info)
{
	strscpy(info->driver, "rohc", sizeof(info->driver));
}

const struct ethtool_ops rohc_ethtool_ops = {
	.get_drvinfo		= rohc_get_drvinfo,
	.get_link		= ethtool_op_get_link,
	.get_sset_count		= rohc_get_sset_count,
	.get_strings		= rohc_get_strings,
	.get_ethtool_stats	= rohc_get_ethtool_stats,
};
