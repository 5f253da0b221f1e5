"""Records and plans on disk."""
