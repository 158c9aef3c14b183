"""What a robot may be told to do: a file for each job, with its route, its steering and its verdict."""
