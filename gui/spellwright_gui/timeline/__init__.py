"""The keys of the whole piece from left to right: as a strip of colours, and as a heat map."""
