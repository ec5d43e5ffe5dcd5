"""A class as it is downloaded: `gathering` lists its files, and `sorting` tells the work from all else."""
