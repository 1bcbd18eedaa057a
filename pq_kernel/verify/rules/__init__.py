"""The typing rules for core terms."""
