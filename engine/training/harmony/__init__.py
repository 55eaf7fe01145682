"""The harmony network, and the analysed and generated music that it learns from."""
