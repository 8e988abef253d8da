"""UNIMEC's phase shifters: a planetary stage whose ring gear is turned by a worm."""
