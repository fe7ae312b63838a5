"""What a search tries: weights, the sources of letters, and the words that those spell."""
