import polars as pl

# Frames here are partitions that fit in memory. For those, and above all for a form's few records,
# the streaming engine only adds to the cost of each query.
pl.Config.set_engine_affinity("in-memory")
