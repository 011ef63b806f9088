"""The ways in which people keep transcripts with their recordings."""
