"""Problems that users define in plug-ins."""
