"""All that is learned from records: the wastage, and each district's herd and pasture."""
