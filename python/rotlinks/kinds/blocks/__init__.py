"""Rectangles of their own size in a hall: the unequal-area facility layout problem."""
