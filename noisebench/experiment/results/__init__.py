"""From stored records to a study that can be analysed."""
