"""The paper's constructive algorithms, one to a file."""
