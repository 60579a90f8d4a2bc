"""The fine model of one floor: plates and ribs, with their load patterns."""
