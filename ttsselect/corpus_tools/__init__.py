"""From a folder of recordings to labelled recordings."""
