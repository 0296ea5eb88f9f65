package access

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"

	"trophic/ui/internal/lists"
)

// Lookup resolves a host name, as net.Resolver.LookupNetIP does.
type Lookup func(ctx context.Context, network, host string) ([]netip.Addr, error)

// Address resolves HOST:PORT, and refuses it if it would let strangers in
// unasked. Listen on the result: the name might resolve differently next time.
func (r *Rules) Address(ctx context.Context, listen string, lookup Lookup) (netip.AddrPort, error) {
	host, portText, err := net.SplitHostPort(listen)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return netip.AddrPort{}, fmt.Errorf("--listen takes HOST:PORT with a port up to 65535, as in 127.0.0.1:2222, not %q", listen)
	}
	addresses, err := resolve(ctx, host, lookup)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("--listen %s: %w", listen, err)
	}
	exposed := slices.ContainsFunc(addresses, func(a netip.Addr) bool { return !a.IsLoopback() })
	if exposed && !r.Guarded() && !r.Open {
		return netip.AddrPort{}, fmt.Errorf("other computers can reach %s, so say who may come in: "+
			"--authorized-keys FILE, a class password (--password-file FILE or %s), or --open for anyone", listen, PasswordVariable)
	}
	chosen := max(slices.IndexFunc(addresses, netip.Addr.Is4), 0)
	return netip.AddrPortFrom(addresses[chosen], uint16(port)), nil
}

func resolve(ctx context.Context, host string, lookup Lookup) ([]netip.Addr, error) {
	if host == "" {
		return []netip.Addr{netip.IPv4Unspecified()}, nil // Go listens on IPv6 too
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return []netip.Addr{address.Unmap()}, nil
	}
	addresses, err := lookup(ctx, "ip", host)
	return lists.Convert(addresses, netip.Addr.Unmap), err
}

// Origin is what counts as one address for limits. In IPv6 that is a /64,
// since one computer can use all of it.
func Origin(address netip.Addr) netip.Prefix {
	address = address.Unmap().WithZone("")
	return netip.PrefixFrom(address, min(address.BitLen(), 64)).Masked()
}
