"""From a plan to stored records, on this machine."""
