# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note

name: rohc
protocol: genetlink-legacy
uapi-header: linux/rohc.h
doc: Counters, contexts and events of links with header compression.

definitions:
  -
    type: enum
    name: scheme
    name-prefix: rohc-scheme-
    entries: [rohc, vj, ghc]
  -
    type: enum
    name: reorder
    name-prefix: rohc-reorder-
    entries: [none, quarter, half, three-quarters]
  -
    type: enum
    name: mode
    name-prefix: rohc-mode-
    value-start: 1
    entries: [unidirectional, optimistic, reliable]
  -
    type: enum
    name: ghc-use
    name-prefix: rohc-ghc-use-
    entries: [auto, "on", "off"]
  -
    type: enum
    name: compat
    name-prefix: rohc-compat-
    entries: [auto, none, librohc, rfc4996]
  -
    type: enum
    name: drop
    name-prefix: rohc-drop-
    entries: [none, malformed, crc, no-context, damaged, unconfirmed, profile, cid, cid-size,
              scheme, segment, limit, too-big, not-ip, no-memory, link-down, link-error,
              fragment, neighbours, foreign,
              duplicate, congestion, loop]
  -
    type: enum
    name: context-state
    name-prefix: rohc-state-
    entries: [initializing, optimistic, acknowledged, no-context, repair, full-context]
  -
    type: enum
    name: event
    name-prefix: rohc-event-
    entries: [created, removed, damaged, repaired]
  -
    type: enum
    name: side
    name-prefix: rohc-side-
    entries: [compressor, decompressor]
  -
    type: enum
    name: carrier
    name-prefix: rohc-carrier-
    entries: [ip, ethernet, serial, ppp, ieee802154, kiss, tunnel]
  -
    type: enum
    name: peer-state
    name-prefix: rohc-peer-
    entries: [unknown, announced, gone]

attribute-sets:
  -
    name: rohc
    name-prefix: rohc-a-
    attributes:
      -
        name: pad
        type: pad
      -
        name: ifindex
        type: u32
      -
        name: ifname
        type: string
      -
        name: carrier
        type: u32
        enum: carrier
      -
        name: lower
        type: string
        doc: The name of the lower device, if there is one.
      -
        name: settings
        type: nest
        nested-attributes: settings
      -
        name: rx-settings
        type: nest
        nested-attributes: settings
        doc: On a negotiated PPP link, the settings for receiving; settings has those for sending.
      -
        name: tx
        type: nest
        nested-attributes: stats
      -
        name: rx
        type: nest
        nested-attributes: stats
      -
        name: side
        type: u32
        enum: side
      -
        name: cid
        type: u32
      -
        name: context
        type: nest
        nested-attributes: context
      -
        name: event
        type: u32
        enum: event
      -
        name: feedback
        type: binary
        doc: Feedback elements as they are on the wire.
      -
        name: compat
        type: u32
        enum: compat
        doc: The kind of peer that the setting compat resolves to; auto while that is unknown.
      -
        name: departures
        type: string
        doc: The departures from the RFCs that are allowed for, with commas.
      -
        name: neighbour
        type: binary
        doc: The link-layer address of a neighbour of a multipoint device.
      -
        name: idle-us
        type: u64
        doc: How long nothing has gone to that neighbour or come from it.
      -
        name: kiss
        type: nest
        nested-attributes: kiss
        doc: The modem of a KISS link, as rohcctl attach described it.
      -
        name: peer
        type: nest
        nested-attributes: peer
        doc: What is known of the far end. Absent for negotiated PPP and a multipoint device itself.
      -
        name: max-contexts
        type: u32
        doc: How many contexts a ROHC compressor may have now.
      -
        name: waiting-flows
        type: u32
        doc: How many flows are going uncompressed for lack of a context.
      -
        name: denied-packets
        type: u64
        doc: How many packets have gone uncompressed because all contexts were in use.
  -
    name: settings
    name-prefix: ifla-rohc-
    attributes:
      -
        name: scheme
        type: u32
        enum: scheme
      -
        name: profiles
        type: binary
        sub-type: u16
        doc: Profile identifiers.
      -
        name: max-cid
        type: u32
      -
        name: feedback
        type: u32
        doc: 0 or 1.
      -
        name: repetitions
        type: u32
      -
        name: refresh-packets
        type: u32
      -
        name: refresh-ms
        type: u32
      -
        name: reorder
        type: u32
        enum: reorder
      -
        name: rtp-ports
        type: binary
        sub-type: u16
        doc: The first and last port of each range. Empty is none, and 0 to 0 is auto.
      -
        name: mrru
        type: u32
      -
        name: slots
        type: u32
      -
        name: peer
        type: binary
        display-hint: mac
      -
        name: mode
        type: u32
        enum: mode
      -
        name: clock-resolution
        type: u32
      -
        name: ghc
        type: u32
        enum: ghc-use
      -
        name: prefixes
        type: binary
        doc: For each context, 16 bytes of address and one of length.
      -
        name: compat
        type: u32
        enum: compat
      -
        name: multipoint
        type: u32
        doc: 0 or 1.
      -
        name: remote
        type: binary
        doc: An IPv4 or IPv6 address. Only a tunnel reports this and the next three.
      -
        name: local
        type: binary
        doc: An address of the same family, or empty.
      -
        name: port
        type: u32
      -
        name: bundle-ms
        type: u32
      -
        name: announce
        type: u32
        doc: 0 or 1.
      -
        name: fallback
        type: u32
        doc: 0 or 1.
      -
        name: max-neighbours
        type: u32
      -
        name: neighbour-timeout
        type: u32
        doc: In seconds.
      -
        name: transparent
        type: u32
        doc: 0 or 1.
  -
    name: stats
    name-prefix: rohc-a-stats-
    attributes:
      -
        name: pad
        type: pad
      -
        name: packets
        type: u64
      -
        name: ip-bytes
        type: u64
      -
        name: frames
        type: u64
        doc: Segments, announcements and feedback that goes alone are frames too.
      -
        name: wire-bytes
        type: u64
      -
        name: header-bytes
        type: u64
      -
        name: compressed-bytes
        type: u64
      -
        name: feedback
        type: u64
      -
        name: feedback-bytes
        type: u64
        doc: The bytes of feedback elements and of announcements.
      -
        name: feedback-ignored
        type: u64
        doc: Feedback elements that were received and could not be used.
      -
        name: profile
        type: nest
        nested-attributes: tally
        multi-attr: true
      -
        name: type
        type: nest
        nested-attributes: tally
        multi-attr: true
      -
        name: drop
        type: nest
        nested-attributes: tally
        multi-attr: true
      -
        name: outer-packets
        type: u64
        doc: The datagrams of a tunnel.
      -
        name: outer-bytes
        type: u64
        doc: Their bytes, with the outer IP and UDP headers.
      -
        name: outer-missing
        type: u64
        doc: The datagrams that had not come when the receiver stopped waiting.
      -
        name: outer-reordered
        type: u64
        doc: The datagrams that came after a later one.
  -
    name: kiss
    name-prefix: rohc-a-kiss-
    attributes:
      -
        name: callsign
        type: string
        doc: Absent if frames have no addresses.
      -
        name: peer-callsign
        type: string
        doc: Absent if any station may be the peer.
      -
        name: frame-size
        type: u32
      -
        name: min-frame
        type: u32
      -
        name: air-rate
        type: u32
        doc: In bit/s, or 0 if it is not known.
      -
        name: key-up-ms
        type: u32
      -
        name: port
        type: u32
  -
    name: tally
    name-prefix: rohc-a-tally-
    attributes:
      -
        name: pad
        type: pad
      -
        name: name
        type: string
      -
        name: id
        type: u32
        doc: The profile's identifier, or the reason for a drop. A packet type has none.
      -
        name: packets
        type: u64
      -
        name: header-bytes
        type: u64
      -
        name: compressed-bytes
        type: u64
  -
    name: context
    name-prefix: rohc-a-context-
    attributes:
      -
        name: pad
        type: pad
      -
        name: side
        type: u32
        enum: side
      -
        name: cid
        type: u32
      -
        name: profile
        type: u32
      -
        name: state
        type: u32
        enum: context-state
      -
        name: age-us
        type: u64
      -
        name: idle-us
        type: u64
      -
        name: packets
        type: u64
      -
        name: bytes-saved
        type: s64
      -
        name: src
        type: binary
        doc: Of the innermost IP header; 4 or 16 bytes. The uncompressed profile has no flow.
      -
        name: dst
        type: binary
      -
        name: protocol
        type: u32
      -
        name: src-port
        type: u32
      -
        name: dst-port
        type: u32
      -
        name: flow-id
        type: u32
        doc: The SPI or SSRC.
  -
    name: peer
    name-prefix: rohc-a-peer-
    attributes:
      -
        name: pad
        type: pad
      -
        name: state
        type: u32
        enum: peer-state
      -
        name: version
        type: u32
        doc: This and the next five are from the peer's last announcement, if there is one.
      -
        name: scheme
        type: u32
        enum: scheme
      -
        name: profiles
        type: binary
        sub-type: u16
        doc: Profile identifiers.
      -
        name: max-cid
        type: u32
        doc: The highest CID, or the highest VJ slot.
      -
        name: mrru
        type: u32
      -
        name: large-cids
        type: flag
      -
        name: plain
        type: flag
        doc: Packets are being sent as plain IP.
      -
        name: silent
        type: flag
        doc: Nothing comes back, though something should.
      -
        name: shared
        type: flag
        doc: Several stations take turns on the channel.
      -
        name: sent
        type: u64
        doc: Announcements sent.
      -
        name: received
        type: u64
        doc: Announcements received.
      -
        name: plain-packets
        type: u64
        doc: Packets sent as plain IP by fallback, or because the peer has another scheme.

operations:
  name-prefix: rohc-cmd-
  list:
    -
      name: get-link
      doc: Settings and counters.
      attribute-set: rohc
      do:
        request:
          attributes: [ifindex]
        reply: &link
          attributes: [ifindex, ifname, carrier, lower, settings, rx-settings, tx, rx,
                       max-contexts, waiting-flows, denied-packets,
                       compat, departures, peer, kiss]
      dump:
        reply: *link
    -
      name: get-context
      doc: The contexts of one link.
      attribute-set: rohc
      flags: [uns-admin-perm]
      dump:
        request:
          attributes: [ifindex]
        reply:
          attributes: [context, neighbour, idle-us, carrier]
    -
      name: refresh
      doc: Send full headers again.
      attribute-set: rohc
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [ifindex, cid]
    -
      name: flush
      doc: Forget contexts.
      attribute-set: rohc
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [ifindex, side, cid]
    -
      name: feedback
      doc: Hand feedback to the compressor.
      attribute-set: rohc
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [ifindex, feedback]
    -
      name: context-ntf
      doc: Something has happened to a context.
      attribute-set: rohc
      mcgrp: events
      event:
        attributes: [ifindex, ifname, event, context, neighbour, idle-us, carrier]
    -
      name: feedback-ntf
      doc: The decompressor has feedback to send.
      attribute-set: rohc
      mcgrp: events
      event:
        attributes: [ifindex, ifname, feedback, neighbour, idle-us, carrier]
    -
      name: get-neighbour
      doc: The neighbours of one multipoint device, each with all that get-link has.
      attribute-set: rohc
      dump:
        request:
          attributes: [ifindex]
        reply:
          attributes: [neighbour, idle-us, ifindex, ifname, carrier, lower, settings, tx, rx,
                       max-contexts, waiting-flows, denied-packets,
                       compat, departures, peer, kiss]

mcast-groups:
  list:
    -
      name: events
