"""Methods that users define in plug-ins."""
