"""The Builder page: a general design's bodies and joints, as a tree, a form and a drawing in the viewport."""
