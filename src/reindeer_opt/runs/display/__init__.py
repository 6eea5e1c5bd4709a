"""What the figures and pages of all questions share."""
