"""A class as it is downloaded: `gathering` lists its files, `sorting` picks the work, `results` makes rows."""
