"""Speech leaving the program: audio files and streams, players, timings and subtitles."""
