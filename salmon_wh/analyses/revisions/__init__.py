"""What differs between scenarios or warehouses, and the renewal of stale results."""
