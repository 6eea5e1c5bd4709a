"""The command of the four related models, whose functions are in `reindeer_opt.related`."""
