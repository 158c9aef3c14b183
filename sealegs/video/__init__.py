"""Videos of runs. Frames are drawn in a process of their own, so that a faulty GL driver costs no result."""
