"""What the figures and pages of all commands share."""
