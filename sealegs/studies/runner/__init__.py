"""Run many episodes, on this machine's cores or on a cluster, and keep their rows so that a study resumes."""
