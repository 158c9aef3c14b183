"""The paper's three layers, for planar robots of five links with point feet."""
