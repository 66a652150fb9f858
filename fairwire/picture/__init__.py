"""A division as a picture. It takes plain data, so that a result can draw itself."""
